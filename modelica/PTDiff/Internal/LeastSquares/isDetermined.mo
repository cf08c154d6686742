within PTDiff.Internal.LeastSquares;
function isDetermined "Whether there are samples enough for a polynomial"
  input Real R[:, :] "Factor of the fit";
  output Boolean determined = true "= true, if so";
algorithm
  for i in 1:size(R, 1) loop
    determined := determined and R[i, i] > 0;
  end for;
end isDetermined;
