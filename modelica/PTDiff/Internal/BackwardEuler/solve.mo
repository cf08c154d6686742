within PTDiff.Internal.BackwardEuler;
function solve "The step under a corrector; the sign term is set-valued"
  extends partialStep;
  input Real C[:, :] "Coefficients";
  input Real p[:] "Exponents";
  output Boolean monotone "= false, if the step is too long for this corrector to give one e";
protected
  Real e "The first state's error after the step";
  Integer last = size(x0, 1) "Number of states";
  Real weights[size(x0, 1)] "What each correction takes off e";
  Real S[size(p, 1)] "Coefficients of the equation";
  Real H[size(x0, 1)] "Corrections";
  Real b = 0 "The e that the step would leave without corrections";
  Real excess "What the sign term cannot take up";
  Real y "log|e|";
algorithm
  // The equation is |e| + weights*|H| = |b|, a sum of powers.
  weights := rows;
  for i in 2:last loop
    weights[i] := weights[i - 1]*rows[i];
  end for;
  S := transpose(C)*weights;
  S[1] := S[1] + 1;
  monotone := min(S) >= 0;
  for i in last:-1:1 loop
    b := (if i == nf + 1 then x0[i] - u else x0[i]) + rows[i]*b;
  end for;
  excess := abs(b);
  for j in 1:size(p, 1) loop
    if p[j] <= 0 then
      excess := excess - S[j];
      S[j] := 0;
    end if;
  end for;

  if excess > 0 then
    y := logRoot(S, p, excess);
    e := sign(b)*exp(y);
    H := sign(b)*(C*{exp(p[j]*y) for j in 1:size(p, 1)});
    x[last] := x0[last] - rows[last]*H[last];
    for i in last - 1:-1:2 loop
      x[i] := x0[i] + rows[i]*(x[i + 1] - (if i == nf then u else 0) - H[i]);
    end for;
    x[1] := e + (if nf > 0 then 0 else u);
  else
    x := deadbeat(nf, x0, u, rows);
  end if;
end solve;
