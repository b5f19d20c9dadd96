// One pitch of a sleeved tube, in mm. x is the radius and y runs along the axis.
// Mesh it with: gmsh -2 -order 2 filleted-fin.geo
size = 0.8;
Point(1) = {8, 0, 0, size};      Point(2) = {10, 0, 0, size};     Point(3) = {11, 0, 0, size};
Point(4) = {11, 1.5, 0, size};   Point(5) = {12.5, 1.5, 0, size}; Point(6) = {12.5, 3, 0, size};
Point(7) = {25, 3.4, 0, size};   Point(8) = {25, 4.6, 0, size};   Point(9) = {12.5, 5, 0, size};
Point(10) = {12.5, 6.5, 0, size}; Point(11) = {11, 6.5, 0, size}; Point(12) = {11, 8, 0, size};
Point(13) = {10, 8, 0, size};    Point(14) = {8, 8, 0, size};
Line(1) = {1, 2};   Line(2) = {2, 3};   Line(3) = {3, 4};   Circle(4) = {4, 5, 6};
Line(5) = {6, 7};   Line(6) = {7, 8};   Line(7) = {8, 9};   Circle(8) = {9, 10, 11};
Line(9) = {11, 12}; Line(10) = {12, 13}; Line(11) = {13, 14}; Line(12) = {14, 1};
Line(13) = {2, 13};
Curve Loop(1) = {1, 13, 11, 12};  Plane Surface(1) = {1};
Curve Loop(2) = {2:10, -13};      Plane Surface(2) = {2};
Physical Surface("tube") = {1};
Physical Surface("sleeve") = {2};
Physical Curve("inside") = {12};
Physical Curve("outside") = {3:9};
