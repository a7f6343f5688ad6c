"""The tables of outliers and interventions."""

from .declaration import Column, series_table

OUTLIERS = series_table(
    "outliers",
    "The days on which sales lay furthest from what ARIMA expected: at most 20 a series. Holidays can be among them.",
    Column("date", "DATE", "The day (or week, or month)."),
    Column("kind", "VARCHAR", "additive: only that day was off. innovational: the days after it followed suit."),
    Column("actual", "DOUBLE", "What was sold."),
    Column("expected", "DOUBLE", "What would have sold without the outlier."),
    Column("statistic", "DOUBLE", "The distance between the two, in standard errors."),
    Column("threshold", "DOUBLE", "The distance needed to count as an outlier."),
    Column("verdict", "VARCHAR", "The finding in words."),
)

INTERVENTIONS = series_table(
    "interventions",
    "What each dated event of the settings, such as a refit or a new competitor, did to sales.",
    Column("name", "VARCHAR", "The event, as the settings name it."),
    Column("kind", "VARCHAR", "The shape of its effect: step, pulse, gradual or decaying."),
    Column("start_date", "DATE", "Its first day."),
    Column("end_date", "DATE", "Its last day, if the settings give one."),
    Column("effect", "DOUBLE", "Its full effect on sales: -0.15 is 15% less. Empty if it could not be measured."),
    Column("standard_error", "DOUBLE", "The standard error of the effect."),
    Column("lower_95", "DOUBLE", "The low end of the 95% confidence interval of the effect."),
    Column("upper_95", "DOUBLE", "The high end of that interval."),
    Column("rate", "DOUBLE", "What each day leaves of a decaying effect, or of the way a gradual one has to go."),
    Column("p_value", "DOUBLE", "How often chance alone gives an effect this large."),
    Column("verdict", "VARCHAR", "The finding in words, or why there is none."),
)

PER_SERIES = (OUTLIERS, INTERVENTIONS)
