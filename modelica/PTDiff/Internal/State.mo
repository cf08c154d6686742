within PTDiff.Internal;
record State "What the block remembers beside its arrays"
  Boolean started(start=false, fixed=true) "There has been a sample";
  Real t(start=0, fixed=true) "Time of the last sample that was taken";
  Real longest(start=0, fixed=true) "The longest recent step";

  Phase phase(start=Phase.Base, fixed=true) "What moves the estimates";
  Real origin(start=0, fixed=true) "Start of the Tc clock";
  Real gainEnd(start=0, fixed=true) "End of the time-varying gain, on that clock";
  Integer limitLeft(start=0, fixed=true) "Samples that the limit still needs";
  Real releaseTime(start=0, fixed=true) "The design's, or that for the input's rounding";

  Integer fitCount(start=0, fixed=true) "Samples in the fit";
  Real fitOrigin(start=0, fixed=true) "Time of the first";
  Real fitLevel(start=0, fixed=true) "Its value, from which all are counted";
  Real fitScale(start=1, fixed=true) "The time that counts as 1 in the fit's powers";
  Boolean trusting(start=false, fixed=true) "The fit need not first predict a sample";

  Integer calmSamples(start=0, fixed=true) "Samples for which the residual has been in its band";
  Real calmTime(start=0, fixed=true) "And for how long";
  Boolean converged(start=false, fixed=true) "That is long enough";

  Integer misses(start=0, fixed=true) "Samples in a row outside the band, up to recover";
  Real miss(start=0, fixed=true) "The residual of the last of them";
  Real noisyUntil(start=-1e60, fixed=true) "Until then, the noise counts as larger than declared";
  Integer outliers(start=0, fixed=true) "Samples set aside";
  Integer restarts(start=0, fixed=true) "Restarts of the deadline by recover";
  Real lastRestart(start=0, fixed=true) "Time of the last";
end State;
