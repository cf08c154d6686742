within PTDiff.Examples;
model BesideAFilter "Derivative in a servo loop, beside the same loop with s/(T*s + 1)"
  extends Icons.Example;
  Utilities.Servo servo "Gets its speed from Derivative"
    annotation (Placement(transformation(extent={{-40,30},{-20,50}})));
  Blocks.Derivative derivative(cutoff=25) "At five times the crossover"
    annotation (Placement(transformation(extent={{20,30},{40,50}})));
  Utilities.Servo filteredServo "Gets its speed from the filter"
    annotation (Placement(transformation(extent={{-40,-40},{-20,-20}})));
  Utilities.Filter filter(T=0.0064) "With the same cut-off"
    annotation (Placement(transformation(extent={{20,-40},{40,-20}})));
equation
  connect(servo.measured, derivative.u)
    annotation (Line(points={{-19,40},{18,40}}, color={0,0,127}));
  connect(derivative.y, servo.speed)
    annotation (Line(points={{41,40},{60,40},{60,18},{-60,18},{-60,40},{-42,40}}, color={0,0,127}));
  connect(filteredServo.measured, filter.u)
    annotation (Line(points={{-19,-30},{18,-30}}, color={0,0,127}));
  connect(filter.y, filteredServo.speed)
    annotation (Line(points={{41,-30},{60,-30},{60,-52},{-60,-52},{-60,-30},{-42,-30}}, color={0,0,127}));
  annotation (
    experiment(StopTime=3, Interval=1e-3),
    Documentation(info="<html>
<p>Two servos with a crossover of 5 Hz get their speed from an encoder. Plot <code>error</code> and
<code>force</code> of both: they follow the target equally well, and the counts shake the force less with
<code>Derivative</code>.</p>
<p>Set <code>derivative.cutoff</code> to 0 to see the block find its own bandwidth.</p>
</html>"));
end BesideAFilter;
