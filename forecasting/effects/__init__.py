"""What weekdays, the calendar and drivers do to sales, learnt from each series and its relatives."""
