within PTDiff.Internal.Phases;
function isRepeat "Whether a tick is too close to the last to be a new sample"
  extends partialSample;
  output Boolean repeats "= true, if so";
protected
  Real h = t - (if s0.screen.misses > 0 then s0.clock.latest else s0.clock.t) "The step";
algorithm
  repeats := h <= max(1e-3*min(min(steps0[1:2]), d.Tc), 1e-12*d.Tc);
end isRepeat;
