\name{critical_values}
\alias{critical_values}
\alias{paper_tables}
\alias{p_values}
\alias{study}
\title{Simulate Critical Values, P-Values and Studies}
\description{
These run \command{page-cusum critical}, \command{tables}, \command{pvalue} and \command{study}.
An interrupt stops the simulation, which first saves its \code{checkpoint} if it has one.
}
\usage{
critical_values(...)
paper_tables(...)
p_values(...)
study(..., like = NULL, data = NULL)
}
\arguments{
\item{...}{Flags of the command, by name: \code{gamma = c(0, 0.25)} is \option{--gamma 0,0.25},
  \code{limit = TRUE} is \option{--limit}, and \code{change_at} is \option{--change-at}. A list for
  \code{change} repeats the flag.}
\item{like, data}{Data for the study to resemble, given as \code{object} and \code{data} are to
  \code{\link{monitor}}.}
}
\value{
A list with methods for \code{print}, \code{plot}, \code{summary} and \code{toLatex}, and with
\item{results}{A data frame, also given by \code{as.data.frame}, with a row for each cell. Its columns are the
  fields of the command's JSON, nested ones as in \code{delay.median}, and the ends of \code{interval} as
  \code{lower} and \code{upper}.}
\item{json}{All that the command printed.}
}
\references{
Fremdt, S. (2015). Page's sequential procedure for change-point detection in time series regression.
\emph{Statistics} 49, 128--155.
}
\seealso{\code{\link{monitor}}}
\examples{
\dontshow{if (nzchar(Sys.getenv("PAGE_CUSUM")) || nzchar(Sys.which("page-cusum"))) withAutoprint(\{}
critical_values(functional = "page", gamma = c(0, 0.25), alpha = 0.05, train = 120, paths = 1e4)
\dontshow{\})}
}
