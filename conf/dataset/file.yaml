# Your own file. `null` leaves a choice to detection; see docs/data.md.
defaults: [base, _self_]
name: file
kind: file
path: null
format: null
member: null  # a file in an archive, or a sheet
directed: null
source_column: null  # a name, or a position from 1
target_column: null
time_column: null
duration: null  # the column of travel times
arrival: null  # or of arrivals
until: null  # the column in which interval arcs end
step: null  # the time between an interval's points
vertices: null  # a table of vertex, color, min_wait, max_wait
color: null  # its column of colours
day: null  # of a GTFS feed
time_format: null  # day_first, month_first, decimal_point, decimal_comma, or a pattern
decimals: null  # round times to this many
delimiter: null
header: null
comments: null
encoding: null
