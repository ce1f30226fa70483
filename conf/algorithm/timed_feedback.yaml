name: timed_feedback
feedback_set: null  # [[vertex, time], ...]; null finds a minimum one
max_steps: 1.0e+11  # refuse an input whose bound on the work is higher
