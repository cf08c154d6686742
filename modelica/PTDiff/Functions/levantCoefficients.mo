within PTDiff.Functions;
function levantCoefficients "l[i]*L^(i/(n+1)), with Levant's gains in place of zeros"
  input Integer n "Number of states, less one";
  input Real l[n + 1] "Gains, or zeros";
  input Real L "Bound on the next derivative";
  output Real a[n + 1] "Coefficients";
protected
  constant Real lambda[13] = {1.1, 1.5, 2, 3, 5, 7, 10, 12, 14, 17, 20, 26, 32} "Levant's sequence";
  Real standard "Default gain";
algorithm
  assert(n <= 12 or min(l) > 0,
    "order + filterOrder = " + String(n) + " is not allowed: it must be at most 12, or all gains given.");
  standard := 1;
  for i in 1:n + 1 loop
    standard := lambda[min(n + 2 - i, 13)]*standard^((n + 1 - i)/(n + 2 - i));
    a[i] := (if l[i] > 0 then l[i] else standard)*max(L, 0)^(i/(n + 1));
  end for;
end levantCoefficients;
