"""The core method on one series: smoothing, change points, segments, ARIMA and tests."""
