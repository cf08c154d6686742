within PTDiff.Functions;
function deadbeatStep "The step that lands on e = 0"
  input Integer n "Number of states, less one";
  input Integer nf "Number of filter states";
  input Real x[n + 1] "State at the last sample";
  input Real u "New sample";
  input Real h "Sample period";
  output Real next[n + 1] "State at the new sample";
algorithm
  next := Internal.BackwardEuler.deadbeat(nf, x, u, fill(h, n + 1));
end deadbeatStep;
