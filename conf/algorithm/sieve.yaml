name: sieve
