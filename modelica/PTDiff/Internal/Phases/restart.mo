within PTDiff.Internal.Phases;
function restart "Start the Tc clock again"
  input Design d "The design";
  input State s0 "State before";
  input Real t "Time";
  output State s "State after";
algorithm
  s := unsettle(s0);
  s.phase := if d.acquires then (if s0.phase >= Phase.Tracking then Phase.Recovering
    else Phase.Acquiring) elseif d.redesign then Phase.Redesign else Phase.Base;
  s.origin := t;
  s.gainEnd := nearly*d.gainTime;
  s.limitLeft := 0;
  s.releaseTime := d.releaseTime;
  s.fitCount := 0;
  s.misses := 0;
end restart;
