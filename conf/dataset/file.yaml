# Your own file. `null` leaves a choice to detection; see docs/data.md.
defaults: [base, _self_]
name: file
kind: file
path: null
format: null
member: null  # a file in an archive, or a sheet
directed: null
source_column: null  # a name, or a position from 1; or a list, for a label in several columns
target_column: null
time_column: null  # or a list, as [date,hour]
duration: null  # the column of travel times
arrival: null  # or of arrivals
until: null  # the column in which interval arcs end
step: null  # the time between an interval's points
until_included: null  # whether an arc may depart at its end; by default yes, but for onset and terminus
direction_column: null  # a column of ->, <- and <->, or of Directed and Undirected
removal_column: null  # a column that tells additions from removals
missing: null  # skip the rows with NA or an empty field, or keep NA as a label
numeric_labels: null  # whether 1e+05 is 100000
bipartite: null  # sources and targets are different vertices, even with the same id
removals: null  # skip the rows that remove an edge, or keep them as contacts
vertices: null  # a table of vertex, color, min_wait, max_wait
color: null  # its column of colours
day: null  # of a GTFS feed, as are the next five: a date or a weekday; see docs/timetables.md
days: null
stops: null  # what a vertex is: platform (the default), station or name
arcs: null  # rides to the next stop (the default), or legs to every later one
transfers: null  # false leaves transfers.txt out of legs
skip_bad_trips: null
time_format: null  # day_first, month_first, decimal_point, decimal_comma, or a pattern
decimals: null  # round times to this many
delimiter: null
skip_lines: null  # above the header, or above the first row
header: null
column_names: null  # a list, in place of the header's names
extra_fields: null  # whether rows may be wider than the header
comments: null
encoding: null
