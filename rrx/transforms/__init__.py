"""Ways to answer a query through simpler ones, so that algorithms need not know every key."""
