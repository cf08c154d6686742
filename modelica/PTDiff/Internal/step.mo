within PTDiff.Internal;
function step "Take one sample, in the phase that the block is in"
  extends Phases.partialPhase;
  input Boolean reset "The reset input";
  input Real R0[:, :] "Factor of the fit before the sample";
  output Real R[size(R0, 1), size(R0, 2)] = R0 "Factor of the fit after the sample";
protected
  Boolean resets = s0.phase <> Phase.Waiting and reset and not s0.clock.reset
    "The Tc clock restarts at this sample";
  Real v = u "The sample, unwrapped";
algorithm
  if s.phase <> Phase.Waiting and d.wrap > 0 then
    v := Phases.unwrapped(d, s, x0, steps0, t, u);
  end if;
  if resets and d.startUp == StartUp.Fit then
    // First, so that this sample starts the new fit.
    s := Machine.onRestart(d, s, t);
    resets := false;
  end if;

  if s.clock.longest > 0 and nearly*(t - s.clock.t) > gapSteps*s.clock.longest
      and not Machine.isNoisy(s) then
    s.calm.wait := size(x0, 1); // Nothing averages, so the estimates span this step for so long.
  end if;

  if s.phase == Phase.Waiting then
    (s, x) := Phases.start(d, t, v);
  elseif Phases.isRepeat(d, s, x0, steps0, t, v) then
    // No new sample: nothing moves.
  elseif Phases.isPause(s, t) then
    (s, x, steps) := Phases.acquireAfterPause(d, s, x0, steps0, t, v);
  elseif Machine.fitRuns(s) then
    (s, x, steps, R) := Phases.acquire(d, s, x0, steps0, t, v, resets, R0);
  elseif s.phase == Phase.Tracking then
    (s, x, steps) := Phases.track(d, s, x0, steps0, t, v, resets);
  else
    (s, x, steps) := Phases.redesign(d, s, x0, steps0, t, v, resets);
  end if;

  if resets then
    s := Machine.onRestart(d, s, t);
  end if;
  s.clock.reset := reset;
  s.clock.latest := t;
  s.calm.wait := max(s.calm.wait - 1, 0);
  s := Phases.countStairs(d, s, t, v);
end step;
