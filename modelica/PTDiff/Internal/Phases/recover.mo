within PTDiff.Internal.Phases;
function recover "Set the sample aside or restart the deadline, if it is an upset"
  extends partialPhase;
  input Real residual "By how much the estimates missed the sample";
  input Real band "By how much they may";
  output Boolean upset "= true, if the sample has been dealt with";
protected
  Verdict verdict = Verdict.Take "What to do with the sample";
algorithm
  if d.recover > 0 then
    (s, verdict) := judge(d, s0, t, residual, band);
  elseif d.acquires and t - s.origin < s.gainEnd and abs(residual) > nearMiss*band then
    // While the redesign would have run, and so worked it off, an upset is an initial error.
    verdict := Verdict.Restart;
  end if;
  upset := verdict <> Verdict.Take;
  if verdict == Verdict.Restart then
    (s, x, steps) := jumpTo(d, s, x0, steps0, t, u);
    if s.releaseTime > 0 then
      s := startFit(d, unsettle(s), t, u);
      s.phase := if s0.phase == Phase.Acquiring then Phase.Acquiring else Phase.Recovering;
      // After a fit that never predicted a sample, waiting for one that does might not end.
      s.trusting := s0.phase <> Phase.Tracking and s0.fitCount <= d.order + 1;
    else
      s := restart(d, s, t);
    end if;
  end if;
end recover;
