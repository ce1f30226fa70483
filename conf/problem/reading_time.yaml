name: reading_time
