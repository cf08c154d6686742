within PTDiff.Examples.Utilities;
block Filter "The usual derivative, s/(T*s + 1), on samples"
  extends Icons.Block;
  parameter Real T(unit="s", min=0) = 0.01 "Time constant";
  parameter Real samplePeriod(unit="s", min=0) = 1e-3 "Sample period";
  Interfaces.RealInput u "Measured signal"
    annotation (Placement(transformation(extent={{-140,-20},{-100,20}})));
  Interfaces.RealOutput y(start=0, fixed=true) "Its derivative"
    annotation (Placement(transformation(extent={{100,-10},{120,10}})));
protected
  discrete Real x "The input, filtered";
initial equation
  x = u;
equation
  when sample(0, samplePeriod) then
    y = (u - pre(x))/(T + samplePeriod);
    x = pre(x) + samplePeriod*y;
  end when;
  annotation (Icon(graphics={
    Text(extent={{-80,70},{80,10}}, textString="s"),
    Line(points={{-70,0},{70,0}}),
    Text(extent={{-80,-10},{80,-70}}, textString="Ts + 1")}));
end Filter;
