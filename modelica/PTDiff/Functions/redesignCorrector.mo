within PTDiff.Functions;
function redesignCorrector "The corrections of Theorem 1 before Tc"
  input Integer n "Number of states, less one";
  input Real e "Residual";
  input Real kappa "Time-varying gain";
  input Real beta "beta*kappa^(-rho)";
  input Real cQ[n + 1, n + 2] "The column c, then the matrix Q";
  input Real A[n + 1, 3] "Coefficients of the base";
  input Real P[n + 1, 3] "Exponents of the base";
  output Real H[n + 1] "Corrections";
protected
  Real phi[n + 1] "The base corrector at e/beta";
algorithm
  for i in 1:n + 1 loop
    phi[i] := A[i, 1]*signedPower(e/beta, P[i, 1]) + A[i, 2]*signedPower(e/beta, P[i, 2])
      + A[i, 3]*signedPower(e/beta, P[i, 3]);
  end for;
  for i in 1:n + 1 loop
    H[i] := cQ[i, 1]*e;
    for j in 1:n + 1 loop
      H[i] := H[i] + beta*cQ[i, j + 1]*phi[j];
    end for;
    H[i] := kappa^i*H[i];
  end for;
end redesignCorrector;
