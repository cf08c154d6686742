within PTDiff.Internal.Phases;
function jumpTo "Put the estimate on the sample and the filter at rest; the derivatives coast"
  extends partialPhase;
protected
  Real z[size(steps0, 1) - 1] "Estimates";
algorithm
  z := estimate(d, s0, x0, steps0, t);
  z[1] := u;
  steps := stepsWith(steps0, t - s0.clock.t);
  x := atRest(d.nf, z, steps);
  s := move(s0, t, u, steps[1]);
end jumpTo;
