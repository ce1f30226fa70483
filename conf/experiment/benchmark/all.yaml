name: benchmark/all
include: [benchmark/speed, benchmark/kernel, benchmark/growth, benchmark/long_paths,
          benchmark/many_sources, benchmark/journeys, benchmark/scale, benchmark/harder_queries,
          benchmark/reading, benchmark/resuming, benchmark/risk,
          benchmark/cycles, benchmark/betweenness]
