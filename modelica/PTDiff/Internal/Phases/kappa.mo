within PTDiff.Internal.Phases;
function kappa "The time-varying gain, or the adaptive one"
  input Design d "The design";
  input State s "State";
  input Real t "Time";
  output Real gain "kappa";
algorithm
  gain := if Machine.gainVaries(s, d, t)
    then d.eta/(d.alpha*(d.gainTime - d.eta*(t - s.startUp.origin))) else s.gain.kappa;
end kappa;
