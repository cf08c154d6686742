within PTDiff.Internal.Phases;
function outputs "The filter states, then the estimates at a time"
  input Design d "The design";
  input State s "State";
  input Real x[:] "Filter states and differences";
  input Real steps[:] "The latest steps";
  input Real t "Time";
  output Real shown[size(x, 1)] = x "Up to order 1, at the sample, they are the states";
algorithm
  if d.order > 1 or t > s.clock.t then
    shown[d.nf + 1:size(x, 1)] := estimate(d, s, x, steps, t);
  end if;
end outputs;
