# Times risk, with strict=true and no limit on waits, against Raphtory's temporal_SEIR.
name: risk_race
source: null
transmission: null
draws: 10000
baseline_draws: 1000
