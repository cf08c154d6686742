within PTDiff.Internal.Phases;
function acquireAfterPause "Start a new fit, after a pause in the clock or many skipped samples"
  extends partialPhase;
protected
  Real h = t - s0.clock.t "Length of the pause";
  Real z[size(steps0, 1) - 1] "Estimates";
algorithm
  z := estimate(d, s0, x0, steps0, t);
  if d.order > 0 and abs(u - z[1]) <= samplingBand*d.bound*Adaptation.scale(d, s0)*h^(d.order + 1) then
    // L explains the miss, so take the mean slope across the pause.
    z[2] := z[2] + (u - z[1])/h;
  end if;
  z[1] := u;
  x := atRest(d.nf, z, steps);
  s := move(s0, t, u, max(gapSteps*s0.clock.longest, s0.startUp.releaseTime/s0.gain.kappa));
  s := Machine.onPause(d, s);
end acquireAfterPause;
