within PTDiff.Internal.Phases;
function isPause "Whether a gap has outlasted the release time"
  input State s "State";
  input Real t "Time";
  output Boolean pause "= true, if so";
algorithm
  pause := (t - s.clock.t)*s.gain.kappa > s.startUp.releaseTime and isGap(s, t);
end isPause;
