"""The noncentral t and lambda-prime distributions, behind three backends."""
