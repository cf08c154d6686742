within PTDiff.Internal.Phases;
function kappa "The time-varying gain"
  input Design d "The design";
  input State s "State";
  input Real t "Time";
  output Real gain "kappa; 1 outside the redesign";
algorithm
  gain := if (s.phase == Phase.Redesign or s.phase == Phase.Limit) and t - s.origin < s.gainEnd
    then d.eta/(d.alpha*(d.gainTime - d.eta*(t - s.origin))) else 1;
end kappa;
