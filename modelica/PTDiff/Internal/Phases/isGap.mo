within PTDiff.Internal.Phases;
function isGap "Whether far more time has passed than between the recent samples"
  input State s "State";
  input Real t "Time";
  output Boolean gap "= true, if so";
algorithm
  gap := s.phase >= Phase.Acquiring and s.longest > 0 and nearly*(t - s.t) > gapSteps*s.longest;
end isGap;
