within PTDiff.Functions;
function implicitStep "Backward Euler step for H[i] = sum of C[i, j]*|e|^p[j]*sign(e)"
  input Integer n "Number of states, less one";
  input Integer nf "Number of filter states";
  input Real x[n + 1] "State at the last sample";
  input Real u "New sample";
  input Real h "Sample period";
  input Real C[n + 1, :] "Coefficients";
  input Real p[size(C, 2)] "Exponents; p[1] = 1";
  output Real next[n + 1] "State at the new sample";
protected
  Real S[size(C, 2)] "Coefficients of the equation";
  Real terms[size(C, 2)] "Its terms";
  Real H[n + 1] "Corrections";
  Real b "The residual that the step would leave without corrections";
  Real excess "What the sign term cannot take up";
  Real y "log|e|";
  Real change "Newton step";
algorithm
  // Solve |e| + sum(h^i*|H[i]|) = |b|, a sum of powers, by Newton's method on log|e|.
  // A vector times a matrix that is not square goes wrong in OpenModelica 1.16.
  S := transpose(C)*{h^i for i in 1:n + 1};
  S[1] := S[1] + 1;
  b := 0;
  for i in n + 1:-1:1 loop
    b := (if i == nf + 1 then x[i] - u else x[i]) + h*b;
  end for;
  excess := abs(b);
  for j in 1:size(p, 1) loop
    if p[j] <= 0 then
      excess := excess - S[j];
      S[j] := 0;
    end if;
  end for;
  if excess > 0 then
    y := log(excess/S[1]);
    for j in 2:size(p, 1) loop
      if S[j] > 0 then
        y := min(y, log(excess/S[j])/p[j]);
      end if;
    end for;
    for iteration in 1:60 loop
      terms := {if S[j] > 0 then S[j]*exp(p[j]*y) else 0 for j in 1:size(p, 1)};
      change := log(sum(terms)/excess)*sum(terms)/(p*terms);
      y := y - change;
      if change < 1e-10 then
        break;
      end if;
    end for;
    terms := {exp(p[j]*y) for j in 1:size(p, 1)};
    H := sign(b)*(C*terms);
    next[n + 1] := x[n + 1] - h*H[n + 1];
    for i in n:-1:2 loop
      next[i] := x[i] + h*(next[i + 1] - (if i == nf then u else 0) - H[i]);
    end for;
    next[1] := sign(b)*exp(y) + (if nf > 0 then 0 else u);
  else
    next := deadbeatStep(n, nf, x, u, h);
  end if;
end implicitStep;
