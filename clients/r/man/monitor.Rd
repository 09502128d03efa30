\name{monitor}
\alias{monitor}
\alias{coef.pagecusum_monitoring}
\alias{plot.pagecusum_monitoring}
\title{Monitor a Regression for a Change}
\description{
Fits a regression to the first rows and monitors the rest, by running \command{page-cusum monitor}.
The command is found through the environment variable \env{PAGE_CUSUM}, then on the \env{PATH}.
}
\usage{
monitor(object, data = NULL, ..., trace = NULL)

\method{coef}{pagecusum_monitoring}(object, ...)

\method{plot}{pagecusum_monitoring}(x, ..., max_panels = 4)
}
\arguments{
\item{object}{A formula, a \code{ts} or \code{zoo} series, a vector, a matrix, a data frame or a file's path.
  For \code{coef}, a result.}
\item{data}{The formula's variables.}
\item{...}{Flags of the command, by name: \code{train = 25} is \option{--train 25}, \code{robust = TRUE} is
  \option{--robust}, and \code{date_order} is \option{--date-order}. \code{train}, \code{from} and \code{to} also
  take dates and times, and for a \code{ts} a year and a period. \code{where} takes a named list.
  For \code{plot}, graphical parameters.}
\item{trace}{Whether to keep each row's detector, which \code{plot} needs, or a file to write it to.
  By default it is kept unless the data are large.}
\item{x}{A result.}
\item{max_panels}{The most panels to draw. Those with alarms come first.}
}
\details{
A formula may hold transformations, interactions, \code{offset()} and \code{cbind()} of responses. The main
effect of a factor becomes \option{--factor}, which makes the recursive fit the default. A missing value is an
error unless \code{missing = "drop"}.

Diagnostics and notices arrive as warnings of class \code{pagecusum_warning}, and bad input as an error of
class \code{pagecusum_input_error}.
}
\value{
A list that prints and plots, with
\item{results}{A data frame, also given by \code{as.data.frame}, with a row for each series, stretch, kind of
  residual and detector. Its columns are the fields of the command's JSON; \code{time} and \code{onsetTime} are
  \code{label} and \code{onsetLabel} in the class of the data's own times.}
\item{diagnostics}{A data frame of reasons to doubt the false-alarm rate.}
\item{trace}{A data frame of each monitored row's residual, detector and boundary.}
\item{json}{All that the command printed.}
}
\references{
Fremdt, S. (2015). Page's sequential procedure for change-point detection in time series regression.
\emph{Statistics} 49, 128--155.
}
\seealso{\code{\link{critical_values}}}
\examples{
\dontshow{if (nzchar(Sys.getenv("PAGE_CUSUM")) || nzchar(Sys.which("page-cusum"))) withAutoprint(\{}
nile <- monitor(Nile, train = 25)
plot(nile)
monitor(log(front) ~ PetrolPrice, data = Seatbelts, train = c(1981, 12), season = TRUE)
\dontshow{\})}
}
