within PTDiff.Internal.BackwardEuler;
function redesignStep "The step under the redesigned base"
  extends partialStep;
  input Real kappa "Time-varying gain";
  input Real beta "beta*kappa^(-rho)";
  input Real cQ[:, :] "The column c, then the matrix Q";
  input Real A[:, :] "Coefficients of the base";
  input Real P[:, :] "Exponents of the base";
  output Boolean monotone "= false, if the step is too long for this gain";
protected
  Integer last = size(x0, 1) "Number of states";
  Real C[size(x0, 1), 3*size(x0, 1) + 1] "The corrections, multiplied out";
  Real p[3*size(x0, 1) + 1] "Their exponents";
  Integer j "Column of a term: the first with its exponent";
algorithm
  C := zeros(last, 3*last + 1);
  p := ones(3*last + 1);
  for i in 1:last loop
    C[i, 1] := kappa^i*cQ[i, 1];
  end for;
  for row in 1:last loop
    for term in 1:3 loop
      p[3*row + term - 2] := P[row, term];
      j := 1;
      while p[j] <> P[row, term] loop
        j := j + 1;
      end while;
      for i in row:last loop
        C[i, j] := C[i, j] + kappa^i*cQ[i, row + 1]*A[row, term]*beta^(1 - p[j]);
      end for;
    end for;
  end for;
  (x, monotone) := solve(nf, x0, u, rows, C, p);
end redesignStep;
