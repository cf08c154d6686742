within PTDiff.Functions;
function redesignStep "Implicit step with the time-varying gain"
  input Integer n "Number of states, less one";
  input Integer nf "Number of filter states";
  input Real x[n + 1] "State at the last sample";
  input Real u "New sample";
  input Real h "Sample period";
  input Real kappa "Time-varying gain";
  input Real beta "beta*kappa^(-rho)";
  input Real cQ[n + 1, n + 2] "The column c, then the matrix Q";
  input Real A[n + 1, 3] "Coefficients of the base";
  input Real P[n + 1, 3] "Exponents of the base";
  output Real next[n + 1] "State at the new sample";
protected
  Real C[n + 1, 3*n + 4] "The corrections, multiplied out";
  Real p[3*n + 4] "Their exponents";
  Integer j "Place of a term";
algorithm
  p[1] := 1;
  C[:, 1] := {kappa^i*cQ[i, 1] for i in 1:n + 1};
  for row in 1:n + 1 loop
    for term in 1:3 loop
      j := 3*row + term - 2;
      p[j] := P[row, term];
      C[:, j] := {kappa^i*cQ[i, row + 1]*A[row, term]*beta^(1 - p[j]) for i in 1:n + 1};
    end for;
  end for;
  next := implicitStep(n, nf, x, u, h, C, p);
end redesignStep;
