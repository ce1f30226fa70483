name: indexing_time
