within PTDiff.Functions;
function levantStep "Implicit step with Levant's corrector"
  input Integer n "Number of states, less one";
  input Integer nf "Number of filter states";
  input Real x[n + 1] "State at the last sample";
  input Real u "New sample";
  input Real h "Sample period";
  input Real a[n + 1] "Levant's coefficients";
  input Real boost "Factor on L";
  output Real next[n + 1] "State at the new sample";
algorithm
  next := Internal.BackwardEuler.levantStep(nf, x, u, fill(h, n + 1),
    {a[i]*boost^(i/(n + 1)) for i in 1:n + 1});
end levantStep;
