within PTDiff.Internal.Phases;
function move "Note that a sample was taken"
  input State s0 "State before";
  input Real t "Time of the sample";
  input Real u "The sample";
  input Real h "The step to it, or what a gap counts as";
  output State s = s0 "State after";
protected
  constant Real stepMemory = 127/128 "The share of the longest step that a sample remembers";
algorithm
  s.clock.t := t;
  s.clock.u := u;
  s.clock.longest := max(h, stepMemory*s0.clock.longest);
end move;
