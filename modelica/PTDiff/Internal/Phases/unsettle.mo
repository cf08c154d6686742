within PTDiff.Internal.Phases;
function unsettle "Drop converged, and count the calm samples anew"
  input State s0 "State before";
  output State s = s0 "State after";
algorithm
  s.calm.samples := 0;
  s.calm.duration := 0;
  s.calm.settled := false;
end unsettle;
