within PTDiff.Internal;
record Report "What a block shows of its state, in its outputs and its warnings"
  Boolean started(start=false) "There has been a sample";
  Boolean converged "The residual has been in its band for long enough";
  Integer outliers "Samples set aside";
  Integer restarts "Restarts of the deadline by recover";
  Real lastRestart "Time of the last";
  Real lostAt(start=never) "When the residual first left its band after the start-up";
  Real farUpAt(start=never) "When the adaptive gain first stayed far up";
  Real stairPeriod "Of an input that is plainly held, or 0";
  Real releaseTime "The time that a fit is given";
end Report;
