# The options of every data set, in the order in which they apply; see docs/datasets.md.
attributes: null  # further columns of the file to keep, as a list or `all`
unit: null  # of times that are plain numbers, as in s or 20s; beside dates, of travel times and waits
origin: null  # the date of time 0, as in "2010-12-06 13:00"
where: null  # keep the edges that meet a condition, as in "rating > 0"
min_contact: null  # keep the unbroken contacts that last this long, as in 5m
record_length: null  # how long one record of a contact lasts; by default the step of the times
start: null  # keep the edges that depart from `start` to `end`, in the data's own times
end: null
bin: null  # number the bins of this width from 1
rank: false  # number the distinct times from 1
distinct: false  # drop repeated rows
shuffle: null  # a null model, drawn by the seed: times, links or gaps
random_ends: false  # drop the data's own source and target, so that the seed draws them
wait: null  # every vertex's max_wait
random_wait: false  # draw each from 1..wait instead
separators: null  # a fraction of the vertices
separator_rule: random  # or degree
colors: null  # draw one of this many colours for each vertex
motif_size: null  # draw the default motif from the graph's colours
plant: 0  # add this many matches of the default motif, else of all colours
linked_ends: null  # draw the source and target as the ends of a path of this many vertices
