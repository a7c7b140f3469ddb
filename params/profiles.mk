# What each profile passes to the tools. A file in params/PROFILE replaces its namesake in params.
OPTIONS_full :=
OPTIONS_quick := --max-samples 2000
