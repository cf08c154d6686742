within PTDiff.Internal.Phases;
function isGap "Whether far more time has passed than between the recent samples"
  input State s "State";
  input Real t "Time";
  output Boolean gap "= true, if so";
algorithm
  gap := Machine.isNoisy(s) and not Machine.baseRuns(s) and s.clock.longest > 0
    and nearly*(t - s.clock.t) > gapSteps*s.clock.longest;
end isGap;
