#include <functional>

#include "geometry/primitives.h"
#include "geometry/tetgen.h"
#include "io/mesh/gmsh.h"
#include "io/mesh/medit.h"
#include "io/mesh/vtk_legacy.h"
#include "io/mesh/vtu.h"
#include "sinew/geometry.h"
#include "support.h"

namespace sinew {
namespace {

template <class Number>
std::string packed(std::initializer_list<Number> numbers) {
  return {reinterpret_cast<const char*>(numbers.begin()), numbers.size() * sizeof(Number)};
}

struct Sample {
  std::string bytes;
  std::function<Mesh(const std::string&)> parse;
};

/// Each has two tetrahedra that share a face, one of them inside out, and a node that neither uses. The first
/// repeats one.
std::vector<Sample> samples() {
  const auto gmsh = [](const std::string& bytes) { return parse_gmsh(bytes, "file"); };
  const auto ints = packed<int>;
  const auto sizes = packed<size_t>;
  const std::string points = "0 0 0\n1 0 0\n0 1 0\n0 0 1\n0 0 -2\n7 7 7\n";
  const std::string numbered = "1 0 0 0\n2 1 0 0\n3 0 1 0\n4 0 0 1\n9 0 0 -2\n6 7 7 7\n";
  const std::string doubles = packed<double>({0, 0, 0, 1, 0, 0, 0, 1, 0, 0, 0, 1, 0, 0, -2, 7, 7, 7});
  std::string nodes;
  for (int k = 0; k < 6; ++k) nodes += ints({k + 1}) + doubles.substr(24UL * k, 24);

  return {
      {"6 3 0 0 # nodes\n" + numbered,
       [](const std::string& text) {
         return parse_tetgen(text, "3 4 0\n1 1 2 3 4\n2 1 2 3 9\n3 4 3 2 1\n", "file");
       }},
      {"MeshVersionFormatted 1\nDimension\n3\nVertices 6\n" + points +
           "Triangles\n1\n1 2 4 0\nTetrahedra\n2\n1 2 3 4 0\n1 2 3 5 0\nEnd\n",
       [](const std::string& text) { return parse_medit(text, "file"); }},
      {"$MeshFormat\n2.2 0 8\n$EndMeshFormat\n$Nodes\n6\n" + numbered +
           "$EndNodes\n$Elements\n3\n1 2 2 0 1 1 2 4\n2 4 2 0 1 1 2 3 4\n3 4 0 1 2 3 9\n$EndElements\n",
       gmsh},
      {"$MeshFormat\n4.1 0 8\n$EndMeshFormat\n$Entities\n0 0 0 0\n$EndEntities\n$Nodes\n1 6 1 9\n3 1 0 "
       "6\n1\n2\n3\n4\n9\n6\n" +
           points +
           "$EndNodes\n$Elements\n2 3 1 3\n2 1 2 1\n1 1 2 4\n3 1 4 2\n2 1 2 3 4\n3 1 2 3 9\n$EndElements\n",
       gmsh},
      {"$MeshFormat\n2.2 1 8\n" + ints({1}) + "\n$EndMeshFormat\n$Nodes\n6\n" + nodes +
           "\n$EndNodes\n$Elements\n3\n" +
           ints({2, 1, 0, 1, 1, 2, 4, 4, 2, 1, 2, 0, 1, 2, 3, 4, 3, 0, 1, 2, 3, 5}) + "\n$EndElements\n",
       gmsh},
      {"$MeshFormat\n4.1 1 8\n" + ints({1}) + "\n$EndMeshFormat\n$Nodes\n" + sizes({1, 6, 1, 6}) +
           ints({3, 1, 0}) + sizes({6, 1, 2, 3, 4, 5, 6}) + doubles + "\n$EndNodes\n$Elements\n" +
           sizes({1, 2, 1, 2}) + ints({3, 1, 4}) + sizes({2, 1, 1, 2, 3, 4, 2, 1, 2, 3, 5}) +
           "\n$EndElements\n",
       gmsh},
      {"# vtk DataFile Version 2.0\n\nASCII\nDATASET UNSTRUCTURED_GRID\nPOINTS 6 double\n" + points +
           "CELLS 3 14\n3 0 1 3\n4 0 1 2 3 4\n0 1 2 4\nCELL_TYPES 3\n5\n10\n10\n",
       [](const std::string& text) { return parse_vtk(text, "file"); }},
      {R"(<VTKFile><UnstructuredGrid><Piece NumberOfPoints="6" NumberOfCells="2"><Points><DataArray type="Float64" format="appended" offset="0"/></Points><Cells>
      <DataArray type="Int32" Name="connectivity">0 1 2 3 0 1 2 4</DataArray><DataArray type="Int32" Name="offsets">4 8</DataArray>
      <DataArray type="UInt8" Name="types">10 10</DataArray></Cells></Piece></UnstructuredGrid><AppendedData encoding="raw">_)" +
           ints({144}) + doubles + "</AppendedData></VTKFile>",
       [](const std::string& text) { return parse_vtu(text, "file"); }},
  };
}

TEST(TetFiles, EveryFormatGivesTheSameBody) {
  for (const auto& [bytes, parse] : samples()) {
    const Mesh mesh = parse(bytes);
    EXPECT_EQ(mesh.vertices.size(), 5);
    EXPECT_EQ(mesh.triangles.size(), 6);
    EXPECT_NEAR(mesh.volume(), 0.5, 1e-12);
    EXPECT_NEAR(Cloud::at_vertices(mesh).size(), 0.5, 1e-12);
  }
}

TEST(TetFiles, CutShortTheyAreRefusedOrWhole) {
  for (const auto& [bytes, parse] : samples()) {
    for (size_t size = 0; size < bytes.size(); ++size) {
      try {
        EXPECT_NEAR(parse(bytes.substr(0, size)).volume(), 0.5, 1e-12);
      } catch (const InputError& error) {
        EXPECT_TRUE(std::string(error.what()).starts_with("file")) << error.what();
      }
    }
  }
}

TEST(TetFiles, TetGenSaysThatASurfaceCrossesItself) {
  Mesh ball = sphere_mesh(0.1, 3);
  ball.vertices[0] = ball.vertices[0] * -1.3 + Vec3d{0.01, 0, 0.02};
  EXPECT_TRUE(refuses([&] { run_tetgen(repair(ball), 0.03, 20); }, {"itself"}));
}

TEST(TetFiles, MistakesAreNamed) {
  EXPECT_TRUE(refuses([] { parse_vtk("# vtk DataFile Version 3.0\nx\nASCII\nDATASET POLYDATA\n", "d"); },
                      {"d: line 4", "POLYDATA"}));
  const char* nodes = "4 3\n0 0 0 0\n1 1 0 0\n2 0 1 0\n3 0 0 1\n";
  EXPECT_TRUE(
      refuses([&] { parse_tetgen(nodes, "1 4\n\n0 0 1 2 4\n", "a"); }, {"a.ele: line 3", "no node 4"}));
  EXPECT_TRUE(refuses([&] { parse_tetgen(nodes, "2000000000 4\n", "a"); }, {"a.ele: line 1", "cannot hold"}));
  EXPECT_TRUE(refuses([&] { parse_medit("Vertices\n1\n0 0,5 0\n", "b"); }, {"b: line 3", "0,5"}));
  EXPECT_TRUE(refuses([&] { parse_medit("Hexahedra\n1\n", "b"); }, {"b: line 2", "tetrahedra"}));
  EXPECT_TRUE(refuses([&] { parse_gmsh("$MeshFormat\n4 0 8\n", "c"); }, {"c: line 2", "4.1"}));
}

}  // namespace
}  // namespace sinew
