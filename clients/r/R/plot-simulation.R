title_of <- function(frame) {
  apply(as.matrix(frame), 1, function(values) paste(values[!is.na(values)], collapse = ", "))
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
