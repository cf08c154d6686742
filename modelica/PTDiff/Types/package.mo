within PTDiff;
package Types "Choices"
  extends PTDiff.Icons.Package;
end Types;
