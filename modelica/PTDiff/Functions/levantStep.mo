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
protected
  Real C[n + 1, n + 2] "The corrections as a table";
  Real p[n + 2] "Their exponents";
algorithm
  C := zeros(n + 1, n + 2);
  p[1] := 1;
  for i in 1:n + 1 loop
    C[i, i + 1] := a[i]*boost^(i/(n + 1));
    p[i + 1] := (n + 1 - i)/(n + 1);
  end for;
  next := implicitStep(n, nf, x, u, h, C, p);
end levantStep;
