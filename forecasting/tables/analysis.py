"""The tables that describe each series' past."""

from .declaration import Column, series_table

SEGMENT = Column("segment", "INTEGER", "The stretch between two change points: 1 is the oldest.")
SEGMENT_OR_WHOLE = Column("segment", "INTEGER", "The segment, where 1 is the oldest; 0 for the whole history.")
SPAN = (
    Column("start_date", "DATE", "Its first date."),
    Column("end_date", "DATE", "Its last date."),
)
FORMULA = Column("formula", "VARCHAR", "The curve; x is 1 on the segment's first date, 2 on the next, and so on.")
R2 = Column("r2", "DOUBLE", "The share of the ups and downs of raw sales that the curve explains; 1 is all.")
MEAN_ERROR = Column("mean_error", "DOUBLE", "The curve's mean miss on days with sales: 0.2 is 20%.")
WEEKDAY = Column("weekday", "INTEGER", "1 for Monday to 7 for Sunday; for weekly or monthly sales, the week or month.")

CHANGE_POINTS = series_table(
    "change_points",
    "The dates on which sales moved to a new level or took a new direction.",
    Column("date", "DATE", "The first date of the new segment."),
    Column("kind", "VARCHAR", "level: sales stepped up or down. trend: they began to rise or fall at another pace."),
    Column("size", "DOUBLE", "For level, the step in daily sales; for trend, the change in what each day adds."),
    Column("relative_size", "DOUBLE", "The size as a share of level_before: -0.15 is 15% less."),
    Column("level_before", "DOUBLE", "Sales on an average day just before the change."),
    Column("slope_before", "DOUBLE", "What each day added to sales before the change."),
    Column("slope_after", "DOUBLE", "What each day added to sales after it."),
    Column("statistic", "DOUBLE", "The strength of the evidence."),
    Column("threshold", "DOUBLE", "The strength needed to count as a change."),
)

SEGMENTS = series_table(
    "segments",
    "The stretches between change points, each with the curve that fits it best.",
    SEGMENT,
    *SPAN,
    Column("periods", "INTEGER", "How many days (or weeks, or months) it covers."),
    Column("mean_sales", "DOUBLE", "Sales on an average day, leaving out days closed, missing or out of stock."),
    Column("family", "VARCHAR", "The kind of curve that fits best; constant if none could be fitted."),
    FORMULA,
    R2,
    MEAN_ERROR,
)

TREND_FITS = series_table(
    "trend_fits",
    "Every kind of curve tried on each segment.",
    SEGMENT,
    Column("family", "VARCHAR", "The kind of curve."),
    Column("chosen", "BOOLEAN", "It has the segment's greatest adjusted_r2."),
    FORMULA,
    Column("coefficients", "VARCHAR", "The coefficients by name, as JSON."),
    R2,
    Column("adjusted_r2", "DOUBLE", "r2 less an allowance for the number of coefficients."),
    MEAN_ERROR,
    Column("reason", "VARCHAR", "Why the curve could not be fitted; empty if it was."),
)

WEEKDAY_PROFILES = series_table(
    "weekday_profiles",
    "What each day of the week sells in each segment. Weekly and monthly sales get one profile of the year.",
    SEGMENT_OR_WHOLE,
    WEEKDAY,
    Column("name", "VARCHAR", "The weekday, week or month in words."),
    Column("observations", "INTEGER", "How many such days count; those closed, missing or out of stock do not."),
    Column("mean", "DOUBLE", "Mean sales on those days."),
    Column("index", "DOUBLE", "The mean against that of all weekdays: 1.4 is 40% above."),
    Column("lower_95", "DOUBLE", "The low end of the 95% confidence interval of the mean."),
    Column("upper_95", "DOUBLE", "The high end of that interval."),
    Column("effect", "DOUBLE", "What the weekday adds to the straight line of the table trend_periodic."),
    Column("effect_lower_95", "DOUBLE", "The low end of the 95% confidence interval of the effect."),
    Column("effect_upper_95", "DOUBLE", "The high end of that interval."),
)

TREND_PERIODIC = series_table(
    "trend_periodic",
    "Each segment as a straight line plus the weekday effects of the table weekday_profiles.",
    SEGMENT_OR_WHOLE,
    Column("level", "DOUBLE", "The line's height in the middle of the segment."),
    Column("slope", "DOUBLE", "What each day adds to the line."),
    Column("slope_error", "DOUBLE", "The standard error of the slope."),
    Column("sigma", "DOUBLE", "The standard deviation of what line and weekdays leave unexplained."),
    Column("slope_bias", "DOUBLE", "How much of the slope comes from the weekday pattern, not from a trend."),
    Column("slope_unbiased", "BOOLEAN", "That bias is smaller than the slope's standard error."),
    Column("reason", "VARCHAR", "Why the model could not be fitted; empty if it was."),
)

ARIMA_MODELS = series_table(
    "arima_models",
    "The seasonal ARIMA model of each segment and of the whole history.",
    SEGMENT_OR_WHOLE,
    *SPAN,
    Column("model", "VARCHAR", "The orders as text, such as ARIMA(1,0,1)(0,1,1)[7]."),
    Column("p", "INTEGER", "The number of autoregressive terms."),
    Column("d", "INTEGER", "The number of differences."),
    Column("q", "INTEGER", "The number of moving-average terms."),
    Column("seasonal_p", "INTEGER", "The number of seasonal autoregressive terms."),
    Column("seasonal_d", "INTEGER", "The number of seasonal differences."),
    Column("seasonal_q", "INTEGER", "The number of seasonal moving-average terms."),
    Column("period", "INTEGER", "The length of the season; 1 if the model has none."),
    Column("coefficients", "VARCHAR", "The coefficients by name, as JSON."),
    Column("standard_errors", "VARCHAR", "Their standard errors, as JSON."),
    Column("box_cox", "DOUBLE", "The power of the Box-Cox transform; empty if sales were fitted as they are."),
    Column("sigma", "DOUBLE", "The standard deviation of the errors one day ahead, after any transform."),
    Column("aic", "DOUBLE", "Akaike's criterion; lower is better among models of the same data."),
    Column("aicc", "DOUBLE", "Akaike's criterion, corrected for short series."),
    Column("bic", "DOUBLE", "The Bayesian information criterion."),
    Column("reason", "VARCHAR", "Why there is no model; empty if there is one."),
)

CORRELOGRAMS = series_table(
    "correlograms",
    "How strongly sales resemble those of some days before.",
    Column("lag", "INTEGER", "How many days (or weeks, or months) before."),
    Column("acf", "DOUBLE", "The autocorrelation, from -1 to 1."),
    Column("pacf", "DOUBLE", "The partial autocorrelation: what shorter lags do not explain."),
    Column("acf_band", "DOUBLE", "An acf between minus and plus this may be chance (Bartlett's 95% band)."),
    Column("pacf_band", "DOUBLE", "A pacf between minus and plus this may be chance."),
)

DIAGNOSTICS = series_table(
    "diagnostics",
    "Statistical tests of the sales, and of what the trend and the ARIMA models leave unexplained.",
    SEGMENT_OR_WHOLE,
    Column(
        "subject",
        "VARCHAR",
        "What was tested: sales; trend, what the last segment's line and weekdays leave; residuals, what ARIMA leaves. "
        "analysis marks a step that failed.",
    ),
    Column("test", "VARCHAR", "The test."),
    Column("statistic", "DOUBLE", "Its statistic."),
    Column("p_value", "DOUBLE", "How often chance alone gives a statistic this extreme."),
    Column("rejected", "BOOLEAN", "The test found something, at the 5% level."),
    Column("verdict", "VARCHAR", "The finding in words, or why there is none."),
)

PER_SERIES = (
    CHANGE_POINTS,
    SEGMENTS,
    TREND_FITS,
    WEEKDAY_PROFILES,
    TREND_PERIODIC,
    ARIMA_MODELS,
    CORRELOGRAMS,
    DIAGNOSTICS,
)
