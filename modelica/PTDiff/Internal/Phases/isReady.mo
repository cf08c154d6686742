within PTDiff.Internal.Phases;
function isReady "Whether the fit is long and sure enough to hand over to tracking"
  input Design d "The design";
  input State s "State";
  input Real R[:, :] "Factor of the fit";
  input Real t "Time";
  output Boolean ready "= true, if so";
protected
  constant Real fitSpread = 4 "The highest derivative must be sure to this multiple of L*T_r";
  Real release = s.startUp.releaseTime/s.gain.kappa "T_r, at the present gain";
  Real value "The highest derivative";
  Real spread "Its standard deviation under noise of size 1";
algorithm
  (value, spread) := LeastSquares.derivative(s, R, d.order, t, d.order);
  ready := t - s.startUp.fitOrigin >= nearly*fitShare*release
    and d.unit*Adaptation.excess(s)*spread <= fitSpread*d.bound*Adaptation.scale(d, s)*release;
end isReady;
