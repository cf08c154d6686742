within PTDiff.Internal.BackwardEuler;
function levantStep "The step under Levant's corrector"
  extends partialStep;
  input Real levant[:] "Levant's coefficients";
protected
  Integer n = size(x0, 1) - 1 "Number of states, less one";
  Real C[size(x0, 1), size(x0, 1) + 1] = zeros(n + 1, n + 2) "Coefficients";
  Real p[size(x0, 1) + 1] = ones(n + 2) "Exponents";
algorithm
  for i in 1:n + 1 loop
    C[i, i + 1] := levant[i];
    p[i + 1] := (n + 1 - i)/(n + 1);
  end for;
  x := solve(nf, x0, u, rows, C, p);
end levantStep;
