within PTDiff.Internal;
record Report "What a block shows of its state, in its outputs and its warnings"
  Boolean started(start=false) "There has been a sample";
  Boolean converged "The residual has been in its band for long enough";
  Integer outliers "Samples set aside";
  Integer restarts "Restarts of the deadline by recover";
  Real lastRestart "Time of the last";
  Real lostAt(start=never) "When the residual first left its band after the start-up";
  Real farUpAt(start=never) "When the adaptive gain first stayed far up";
  Real jumpedAt(start=never) "When a linear corrector first took a jump";
  Real jump "Its size";
  Real fitStep "The longest mean step of a fit that was handed over";
  Real gap "The first gap in the clock that kept a linear corrector below its least rate";
  Real excess "The noise bound in use, in the design's unit";
  Real stairPeriod "Of an input that is plainly held, or 0";
  Real releaseTime "The time that a fit is given";
end Report;
