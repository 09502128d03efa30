\name{monitor}
\alias{monitor}
\alias{page_monitor}
\alias{fitted.pagecusum_monitoring}
\alias{residuals.pagecusum_monitoring}
\alias{coef.pagecusum_monitoring}
\alias{plot.pagecusum_monitoring}
\title{Monitor a Regression for a Change}
\description{
Fits a regression to the first rows and monitors the rest, by running \command{page-cusum monitor}.
The command is found through the environment variable \env{PAGE_CUSUM}, then on the \env{PATH}.

Package \pkg{strucchange} has a \code{monitor} too, and the package attached last masks the other's. This one
hands an \code{mefp} object on to it. \code{page_monitor} is a second name that is never masked.
}
\usage{
monitor(object, data = NULL, ..., trace = NULL)

page_monitor(object, data = NULL, ..., trace = NULL)

\method{coef}{pagecusum_monitoring}(object, ...)
\method{fitted}{pagecusum_monitoring}(object, ...)
\method{residuals}{pagecusum_monitoring}(object, ...)

\method{plot}{pagecusum_monitoring}(x, ..., max_panels = 4)
}
\arguments{
\item{object}{A formula, a \code{ts} or \code{zoo} series, a vector, a matrix, a data frame or a file's path.
  For the methods, a result.}
\item{data}{The formula's variables.}
\item{...}{Flags of the command, by name: \code{train = 25} is \option{--train 25}, \code{robust = TRUE} is
  \option{--robust}, and \code{date_order} is \option{--date-order}. \code{train}, \code{from} and \code{to} also
  take dates and times, and for a \code{ts} a year and a period. \code{where} takes a named list.
  Without \code{train}, the training period and the model are chosen from the data.
  For \code{plot}, graphical parameters.}
\item{trace}{Whether to keep each row, which \code{plot}, \code{fitted} and \code{residuals} need, or a file to
  write the detectors to. By default rows are kept unless the data are large.}
\item{x}{A result.}
\item{max_panels}{The most panels to draw. Those with alarms come first.}
}
\details{
A formula may hold transformations, interactions, \code{offset()} and \code{cbind()} of responses. The main
effect of a factor becomes \option{--factor}, which makes the recursive fit the default. A missing value is an
error unless \code{missing = "drop"}. Series of class \code{zoo} are paired by their times.

\code{fitted} gives the training fit's value for every row, after any \code{transform} and offset, and
\code{residuals} the response less that. Both are a \code{ts} or \code{zoo} series if the data were, with a column
for each series if there are several. \code{summary} gives the command's whole report, and \code{toLatex} the
same for a document that loads \code{booktabs}.

Diagnostics and notices arrive as warnings of class \code{pagecusum_warning}, and bad input as an error of
class \code{pagecusum_input_error}.
}
\value{
A list that prints and plots, with
\item{results}{A data frame, also given by \code{as.data.frame}, with a row for each series, stretch, kind of
  residual and detector. Its columns are the fields of the command's JSON; \code{time} is when the alarm
  came and \code{change.time} when the change began, in the class of the data's own times.}
\item{verdict}{What was found, in sentences.}
\item{choices}{What was chosen from the data, and why.}
\item{diagnostics}{A data frame of reasons to doubt the result.}
\item{sensitivity}{Where there is no alarm: in about how many \code{rows} a lasting \code{shift} would show.}
\item{rows}{A data frame of each row's response, fitted value and residual.}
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
