within PTDiff.Internal.BackwardEuler;
function trackingStep "The step under Levant's corrector, which is linear inside the layer"
  extends partialStep;
  input Real levant[:] "Levant's coefficients";
  input Real edge "The largest |e| inside the layer; 0 without one";
protected
  Integer n = size(x0, 1) - 1 "Number of states, less one";
  Real C[size(x0, 1), size(x0, 1) + 1] "Coefficients";
  Real p[size(x0, 1) + 1] "Exponents";
  Real e "The first state's error after a linear step";
  Boolean monotone "Always true here";
algorithm
  C := zeros(n + 1, n + 2);
  p := ones(n + 2);
  if edge > 0 then
    C[:, 1] := Functions.levantCorrector(n, edge, levant)/edge;
    (x, monotone, e) := solve(nf, x0, u, rows, C, p);
    if abs(e) <= edge then
      return;
    end if;
  end if;
  for i in 1:n + 1 loop
    C[i, 1] := 0;
    C[i, i + 1] := levant[i];
    p[i + 1] := (n + 1 - i)/(n + 1);
  end for;
  x := solve(nf, x0, u, rows, C, p);
end trackingStep;
