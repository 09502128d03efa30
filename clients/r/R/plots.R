title_of <- function(frame) {
  apply(as.matrix(frame), 1, function(values) paste(values[!is.na(values)], collapse = ", "))
}

# The rows' times where they can go on an axis, else NULL.
positions <- function(times) {
  if (!is.character(times)) return(if (!anyNA(times)) times)
  if (all(grepl("^-?[0-9.]+$", times))) return(as.double(times))
  if (all(grepl("^\\d{4}-\\d\\d(-\\d\\d)?$", times))) as.Date(substr(paste0(times, "-01"), 1, 10))
}

plot_panel <- function(rows, title, ...) {
  at <- positions(rows$time)
  label <- if (is.null(at)) "monitored row" else ""
  at <- at %||% stats::ave(rows$k, rows$rule, FUN = seq_along)
  defaults <- list(main = title, xlab = label, ylab = "detector / scale", ylim = range(rows$detector, rows$boundary))
  do.call(plot, c(list(at, rows$detector, type = "n"), utils::modifyList(defaults, list(...))))
  rules <- unique(rows$rule)
  for (line in split(seq_along(at), rows[c("rule", "stretch")], drop = TRUE)) {
    colour <- 1 + match(rows$rule[line[1]], rules)
    graphics::lines(at[line], rows$detector[line], col = colour, lwd = 2)
    graphics::lines(at[line], rows$boundary[line], col = colour, lty = 2)
    alarm <- utils::head(line[rows$detector[line] > rows$boundary[line]], 1)
    graphics::points(at[alarm], rows$detector[alarm], pch = 19)
  }
  kinds <- c(rep(1, length(rules)), 2)
  graphics::legend("topleft", c(rules, "boundary"), col = c(1 + seq_along(rules), 1), lty = kinds, bty = "n")
}

plot.pagecusum_monitoring <- function(x, ..., max_panels = 4) {
  if (NROW(x$trace) == 0) fail("there is no trace to plot: it needs monitored rows, and trace = TRUE for large data")
  titles <- title_of(x$trace[c("response", "group", "kind", "coefficient")])
  all_titles <- unique(c(titles[x$trace$detector > x$trace$boundary], titles))
  shown <- utils::head(all_titles, max_panels)
  if (length(shown) < length(all_titles)) message("Showing ", length(shown), " of ", length(all_titles), " panels.")
  if (length(shown) > 1) {
    before <- graphics::par(mfrow = c(length(shown), 1), mar = c(2.5, 4, 2, 1))
    on.exit(graphics::par(before))
  }
  for (title in shown) plot_panel(x$trace[titles == title, ], title, ...)
  invisible(x)
}

plot_curves <- function(cells, along, by, label, ...) {
  cells <- cells[order(cells[[along]]), ]
  names <- paste0(cells$functional, ", ", by, " = ", cells[[by]])
  # The right third is left to the legend.
  room <- range(cells[[along]]) + c(0, 0.6 * diff(range(cells[[along]])))
  defaults <- list(xlab = along, ylab = label, xlim = room, ylim = range(cells$lower, cells$upper))
  colours <- match(names, unique(names))
  points <- list(cells[[along]], cells$value, col = colours, pch = colours)
  do.call(plot, c(points, utils::modifyList(defaults, list(...))))
  graphics::segments(cells[[along]], cells$lower, y1 = cells$upper, col = colours)
  for (line in split(seq_along(names), colours)) graphics::lines(cells[line, c(along, "value")], col = colours[line])
  graphics::legend("topright", unique(names), col = unique(colours), pch = unique(colours), bty = "n", cex = 0.8)
}

plot_rates <- function(cells, ...) {
  cells <- cells[rev(seq_len(nrow(cells))), ]
  design <- c("residuals", "coefficient", "train", "changeAt", "alternative", "gamma", "alpha")
  varying <- Filter(function(column) length(unique(column)) > 1, cells[intersect(design, names(cells))])
  for (name in names(Filter(is.numeric, varying))) varying[[name]] <- paste(name, varying[[name]])
  labels <- title_of(cbind(cells["detector"], varying))
  defaults <- list(xlab = "rejection rate", xlim = range(cells$lower, cells$upper), pch = 19)
  before <- graphics::par(mai = graphics::par("mai") + c(0, max(graphics::strwidth(labels, "inches")) - 0.4, 0, 0))
  on.exit(graphics::par(before))
  rows <- seq_along(labels)
  do.call(plot, c(list(cells$rejectionRate, rows, yaxt = "n", ylab = ""), utils::modifyList(defaults, list(...))))
  graphics::axis(2, rows, labels, las = 1)
  graphics::segments(cells$lower, rows, cells$upper)
}

plot.pagecusum_simulation <- function(x, ...) {
  switch(x$command,
    study = plot_rates(x$results, ...),
    pvalue = plot_curves(x$results, "statistic", "gamma", "p-value", ...),
    plot_curves(x$results, "gamma", "alpha", "critical value", ...)
  )
  invisible(x)
}
