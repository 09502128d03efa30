study_design <- c("residuals", "coefficient", "train", "changeAt", "alternative", "gamma", "alpha")

title_of <- function(frame) {
  apply(as.matrix(frame), 1, function(values) paste(values[!is.na(values)], collapse = ", "))
}

# The columns of the design that differ among the cells, as a name for each cell.
design_names <- function(cells, design) {
  varying <- Filter(function(column) length(unique(column)) > 1, cells[intersect(design, names(cells))])
  for (name in names(Filter(is.numeric, varying))) {
    varying[[name]] <- ifelse(is.na(varying[[name]]), NA, paste(name, signif(varying[[name]], 4)))
  }
  title_of(cbind(cells["detector"], varying))
}

threshold_names <- function(cells, by) {
  paste0(cells$functional, ifelse(is.na(cells[[by]]), "", paste0(", ", by, " = ", cells[[by]])))
}

plot_curves <- function(cells, along, names, label, ...) {
  names <- names[order(cells[[along]])]
  cells <- cells[order(cells[[along]]), ]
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
  labels <- design_names(cells, c(study_design, "change.intercept", "change.slope"))
  defaults <- list(xlab = "rejection rate", xlim = range(cells$lower, cells$upper), pch = 19)
  before <- graphics::par(mai = graphics::par("mai") + c(0, max(graphics::strwidth(labels, "inches")) - 0.4, 0, 0))
  on.exit(graphics::par(before))
  rows <- seq_along(labels)
  do.call(plot, c(list(cells$rejectionRate, rows, yaxt = "n", ylab = ""), utils::modifyList(defaults, list(...))))
  graphics::axis(2, rows, labels, las = 1)
  graphics::segments(cells$lower, rows, cells$upper)
}

# A power curve where only the size of a shift varies among the changes, else a rate for each cell.
plot_study <- function(cells, ...) {
  changed <- cells[!is.na(cells$change.intercept %||% NA), ]
  is_curve <- length(unique(changed$change.intercept)) > 1 && length(unique(changed$change.slope)) == 1
  if (!is_curve || !all(is.na(cells$alternative))) return(plot_rates(cells, ...))
  curve <- data.frame(shift = changed$change.intercept, value = changed$rejectionRate, changed[c("lower", "upper")])
  plot_curves(curve, "shift", design_names(changed, study_design), "rejection rate", ...)
}

plot.pagecusum_simulation <- function(x, ...) {
  cells <- x$results
  # A boundary's formula and the multiscale functionals have no gamma.
  axes <- if (anyNA(cells$gamma)) c("alpha", "gamma") else c("gamma", "alpha")
  switch(x$command,
    study = plot_study(cells, ...),
    pvalue = plot_curves(cells, "statistic", threshold_names(cells, "gamma"), "p-value", ...),
    plot_curves(cells, axes[1], threshold_names(cells, axes[2]), "critical value", ...)
  )
  invisible(x)
}
