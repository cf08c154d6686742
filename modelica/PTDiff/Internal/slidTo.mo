within PTDiff.Internal;
function slidTo "Bring a state up to the last of the samples that Sampled took without it"
  input State s0 "State before them";
  input Real t "Time of the last";
  input Real u "That sample";
  output State s = s0 "State after them";
algorithm
  s.clock.t := t;
  s.clock.latest := t;
  s.clock.u := u;
  s.stairs.given := u;
end slidTo;
