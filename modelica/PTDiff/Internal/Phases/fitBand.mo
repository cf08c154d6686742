within PTDiff.Internal.Phases;
function fitBand "How far the fit can miss the next sample, within the bounds on the noise and L"
  extends partialSample;
  input Real spread "Standard deviation of its prediction under noise of size 1";
  output Real band "Bound on the residual";
protected
  Real bend = 2*d.bound*Adaptation.scale(d, s0)
    "How near the signal keeps to a polynomial, by Chebyshev";
algorithm
  for j in 1:d.order + 1 loop
    bend := bend*(t - s0.startUp.fitOrigin)/(4*j);
  end for;
  band := (1 + sqrt(s0.startUp.fitCount)*spread)*(samplingBand*bend
    + noiseBand/2*(d.slack*Adaptation.excess(s0) + 2^(d.order + 1)*rounding(d, x0, t, u)));
end fitBand;
