within PTDiff.Examples;
model HigherOrder "Three derivatives from an initial error of a million"
  extends Icons.Example;
  Utilities.Signal signal(b=0) "Signal to differentiate"
    annotation (Placement(transformation(extent={{-60,-10},{-40,10}})));
  Blocks.Sampled differentiator(order=3, L=1, Tc=1, samplePeriod=2e-3, initFromInput=false,
    z_start=fill(1e6, 4)) "Differentiator"
    annotation (Placement(transformation(extent={{20,-10},{40,10}})));
  output Real error = differentiator.y - signal.a*sin(time) "Error of the third derivative";
equation
  connect(signal.y, differentiator.u) annotation (Line(points={{-39,0},{18,0}}, color={0,0,127}));
  annotation (
    experiment(StopTime=3, Interval=2e-3, Tolerance=1e-8),
    Documentation(info="<html>
<p>Plot <code>error</code> from 1 s on. Any solver will do.</p>
</html>"));
end HigherOrder;
