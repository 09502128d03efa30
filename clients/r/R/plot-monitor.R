# The figure of a monitor: the data with the change, and each detector against its boundary.

colours <- list(data = "grey25", training = "grey92", fit = "#0072b2", change = "#d55e00", interval = "#f9e2d0")
detector_colours <- c("#0072b2", "#009e73", "#cc79a7", "#e69f00", "#56b4e9", "#d55e00", "#444444")

# The times where they can go on an axis, else NULL.
positions <- function(times) {
  if (!is.character(times)) return(if (!anyNA(times)) times)
  if (all(grepl("^-?[0-9.]+$", times))) return(as.double(times))
  times <- sub("Q2", "04", sub("Q3", "07", sub("Q4", "10", sub("Q1", "01", times))))
  if (all(grepl("^\\d{4}-\\d\\d(-\\d\\d)?$", times))) as.Date(substr(paste0(times, "-01"), 1, 10))
}

open_panel <- function(at, values, defaults, ...) {
  do.call(plot, c(list(at, values, type = "n"), utils::modifyList(defaults, list(...))))
}

shade <- function(from, to, colour) {
  limits <- graphics::grconvertY(0:1, "npc")
  if (length(from) > 0) graphics::rect(from, limits[1], to, limits[2], col = colour, border = NA)
}

# In the margin, where it hides nothing.
top_legend <- function(labels, ...) {
  graphics::legend("bottom", paste0(labels, "   "), ..., inset = c(0, 1), horiz = TRUE, xpd = NA, bty = "n", cex = 0.8)
}

# `alarms` has the first alarm of each stretch.
plot_data <- function(rows, alarms, at, frame, ...) {
  frame <- c(frame, list(ylab = series_names(rows[1, ]), ylim = range(rows$y, rows$fitted, na.rm = TRUE)))
  open_panel(at, rows$y, frame, ...)
  row_of <- function(labels) match(labels, rows$label)
  stretches <- split(seq_along(at), rows$stretch)
  for (stretch in stretches) {
    training <- stretch[rows$training[stretch]]
    shade(at[min(training)], at[max(training)], colours$training)
  }
  shade(at[row_of(alarms$change.fromLabel)], at[row_of(alarms$change.toLabel)], colours$interval)
  graphics::lines(at, rows$y, col = colours$data)
  for (stretch in stretches) graphics::lines(at[stretch], rows$fitted[stretch], col = colours$fit, lwd = 1.5)
  graphics::abline(v = at[row_of(alarms$change.label)], col = colours$change, lwd = 2)
  graphics::points(at[row_of(alarms$label)], rows$y[row_of(alarms$label)], pch = 19)
  graphics::box()
  shown <- seq_len(if (nrow(alarms) > 0) 4 else 2)
  top_legend(
    c("training", "fit", "change", "alarm")[shown], col = c("grey85", colours$fit, colours$change, "black")[shown],
    lty = c(0, 1, 1, 0)[shown], lwd = 2, pch = c(15, NA, NA, 19)[shown], pt.cex = c(2, 1, 1, 1)[shown]
  )
}

plot_detectors <- function(trace, at, frame, ...) {
  label <- paste(setdiff(c("detector", trace$kind[1], trace$coefficient[1]), c("plain", NA)), collapse = ", ")
  open_panel(at, trace$detector, c(frame, list(ylab = label, ylim = range(trace$detector, trace$boundary))), ...)
  rules <- unique(trace$rule)
  palette <- rep_len(detector_colours, length(rules))
  for (line in split(seq_along(at), trace[c("rule", "stretch")], drop = TRUE)) {
    colour <- palette[match(trace$rule[line[1]], rules)]
    graphics::lines(at[line], trace$detector[line], col = colour, lwd = 2)
    graphics::lines(at[line], trace$boundary[line], col = colour, lty = 2)
    alarm <- utils::head(line[trace$detector[line] > trace$boundary[line]], 1)
    graphics::points(at[alarm], trace$detector[alarm], pch = 19)
  }
  top_legend(c(rules, "boundary"), col = c(palette, "black"), lty = c(rep(1, length(rules)), 2))
}

plot_series <- function(x, trace, ...) {
  name <- series_names(trace[1, ])
  rows <- if (!is.null(x$rows)) x$rows[series_names(x$rows) == name, ]
  if (NROW(rows) == 0) {
    at <- positions(trace$time)
    frame <- list(xlab = if (is.null(at)) "monitored row" else "", main = name)
    return(plot_detectors(trace, at %||% stats::ave(trace$k, trace$rule, FUN = seq_along), frame, ...))
  }
  alarms <- x$results[series_names(x$results) == name & !is.na(x$results$stop), ]
  alarms <- alarms[order(alarms$stop), ]
  at <- positions(rows$time)
  frame <- list(xlab = if (is.null(at)) "row" else "")
  monitored <- if (!is.null(at)) positions(trace$time)
  at <- at %||% seq_len(nrow(rows))
  frame$xlim <- range(at)
  plot_data(rows, alarms[!duplicated(alarms$stretch), ], at, frame, ...)
  # A title that the user gave stands once, above the data.
  others <- list(...)[setdiff(...names(), c("main", "ylab", "ylim"))]
  do.call(plot_detectors, c(list(trace, monitored %||% at[match(trace$label, rows$label)], frame), others))
}

plot.pagecusum_monitoring <- function(x, ..., max_panels = 4) {
  if (NROW(x$trace) == 0) fail("there is no trace to plot: it needs monitored rows, and `trace = TRUE` for large data")
  panels <- title_of(x$trace[c("response", "group", "kind", "coefficient")])
  alarms <- x$results[!is.na(x$results$stop), ]
  alarmed <- if (nrow(alarms) > 0) title_of(alarms[c("response", "group", "residuals", "coefficient")])
  all_panels <- unique(c(intersect(alarmed, panels), panels))
  shown <- utils::head(all_panels, max_panels)
  if (length(shown) < length(all_panels)) message("Showing ", length(shown), " of ", length(all_panels), " panels.")
  parts <- if (NROW(x$rows) > 0) 2 else 1
  grid <- if (length(shown) == 1) c(parts, 1) else c(length(shown), parts)
  # A user who has divided the device gets the next of its cells.
  if (length(shown) > 1 || all(graphics::par("mfrow") == 1)) {
    has_title <- parts == 1 || "main" %in% ...names()
    before <- graphics::par(mfrow = grid, mar = c(3, 3.5, if (has_title) 4 else 2, 1), mgp = c(2, 0.7, 0))
    on.exit(graphics::par(before))
  }
  for (panel in shown) plot_series(x, x$trace[panels == panel, ], ...)
  invisible(x)
}
