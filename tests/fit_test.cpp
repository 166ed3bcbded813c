// Materials from measurements, and the tables that those come in.
#include "sinew/fit.h"

#include "base/process.h"
#include "io/files.h"
#include "support.h"

namespace sinew {
namespace {

TensileTest test_in(const std::string& text) {
  const TemporaryFolder folder;
  write_file(folder / "test.csv", text);
  return read_tensile_test(folder / "test.csv");
}

template <class Stress>
TensileTest test_of(double shortest, double longest, Stress stress) {
  TensileTest test;
  for (int k = 0; k <= 30; ++k)
    test.points.push_back(
        {std::lerp(shortest, longest, k / 30.0), stress(std::lerp(shortest, longest, k / 30.0))});
  return test;
}

TEST(TensileTable, IsReadHoweverItWasSaved) {
  for (const char* text : {
           "stretch,stress\n1,0\n1.125,1250\n1.5,2500.5\n",
           ("Stress and strain of sample 7;;\nWidth;12,5;4\n\nZeit;Dehnung;Spannung\ns;%;N/mm\xB2\n"
            "0;0;0\n1;12,5;0,00125\n2;50;0,0025005\nMax;50;0,0025005\n"),
           ("\xEF\xBB\xBF\"Nominal stress (kPa)\",\"True stress (kPa)\",\"Strain [%]\"\r\n"
            "\"0\",0,\"0\"\r\n\"1,25\",9,\"12,5\"\r\n\r\n\"2,5005\",9,\"50\"\r\n"),
           "strain\tstress_Pa\n0%\t0\n12.5 %\t1,250\n50%\t2,500.5\n51%\t3\n",
           "strain（％）,stress（kPa）\n-,-\n0,0\n12.5,1.25\n50,2.5005\n",
           "Tensile strain (Extension),Load,Tensile stress\n(%),(N),(kPa)\n0,0,0\n12.5,1,1.25\n50,2,2.5005\n",
           "Dehnung;Standardkraft\n%;kPa\n0;0\n12,5;1,25\n50;2,5005\n",
           "Deformaci\xF3n (%);Tensi\xF3n (kPa)\n50;2,5005\n0;0\n12,5;1,25\n",
           "true strain;stress\n0;0\n0,11778303566;1.250\n0,405465108108;2 500,5\n",
           "  strain (mm/mm)   stress (MPa)\n 0 0\n 0.125   1.25e-3\n 0.5 2.5005E-3",
       }) {
    const TensileTest test = test_in(text);
    ASSERT_EQ(test.points.size(), 3) << text;
    EXPECT_NEAR(test.points[1].stretch, 1.125, 1e-9) << text;
    EXPECT_NEAR(test.points[1].stress, 1250, 1e-9) << text;
    EXPECT_NEAR(test.points[2].stress, 2500.5, 1e-9) << text;
  }
}

TEST(TensileTable, ThatIsAmbiguousIsRefused) {
  for (const auto& [text, words] : {
           std::pair("force,displacement\n1,2\n3,4", "divide a force"),
           {"stretch;stress\n1,100;1,250\n1,200;2,500", "line 2: its comma could be"},
           {"stretch,stress\n1,5,200\n2,5,400", "line 2: it has 3 cells"},
           {"strain,stress\n0,0\n5,1\n50,2", "line 4: 50 would make"},
           {"stretch,stress\n0,0\n0.5,1\n1,2", "line 2: 0 leaves the bar no length"},
           {"strain,stress 1,stress 2\n1,2,3\n2,3,4", "could both be meant"},
           {"strain,true stress\n1,2\n2,3", "nominal stress"},
           {"strain,stress (10^3 psi)\n1,2\n2,3", "is in \"10^3\""},
           {"strain,stress (N)\n1,2\n2,3", "which is not a stress"},
           {"strain,stress (MPa)\n-,kPa\n1,2\n2,3", "line 2: the unit"},
           {"strain,stress\n0.1,2\n0.2,n/a\n0.3,4", "line 3: \"n/a\""},
           {"strain;stress\n0.1;2\n0,2;3\n0.3;4", "line 3: \"0,2\""},
           {"strain,stress\n0.1,2\n0.2,3\nstrain,stress\n0.1,4\n0.2,5", "line 4: the header of line 1"},
           {"strain,stress\n0,0\n0.1,2", "at least 2 rows"},
       })
    EXPECT_TRUE(refuses([&, table = text] { test_in(table); }, {"test.csv", words})) << text;
}

TEST(TensileTable, WarnsOfNumbersThatSuggestAMissingUnit) {
  const std::vector<std::string> warnings = test_in("strain,stress\n0,0\n1,200\n2,400").warnings;
  ASSERT_EQ(warnings.size(), 2);
  EXPECT_NE(warnings[0].find("reaches 200 %"), std::string::npos);
  EXPECT_NE(warnings[1].find("(MPa)"), std::string::npos);
  EXPECT_TRUE(test_in("strain (mm/mm),stress (Pa)\n0,0\n1,200\n2,400").warnings.empty());
}

TEST(TensileTable, GivesTheFirstLoadingOfACompression) {
  std::string text = "Compressive strain (%),Compressive stress (kPa)\n";
  for (int k = 0; k <= 40; ++k)
    text += fmt::format("{},{}\n", 20 - abs(20 - k), k <= 20 ? k + 1 : (40 - k) / 2);
  const TensileTest test = test_in(text);
  for (const auto& [stretch, stress] : test.points) {
    if (stretch != 1) {
      EXPECT_NEAR(stress, 1e5 * (stretch - 1) - 1e3, 1e-6);
    }
  }
  ASSERT_EQ(test.warnings.size(), 2);
  EXPECT_NE(test.warnings[0].find("goes back from a stretch of 0.8"), std::string::npos);
  EXPECT_NE(test.warnings[1].find("preload"), std::string::npos);
}

TEST(Fit, FindsTheTermsThatMadeANoisyTest) {
  Random random(1);
  const MaterialFit fit = fit_material(test_of(0.7, 3, [&](double s) {
    return (3e4 * (s - 1 / s) + 2e3 * 2 * (std::pow(s, 5) - 1) / 5) * random.number(0.995, 1.005);
  }));
  EXPECT_NEAR(fit.s0 * fit.basis.weight('A', 1), 3e4, 300);
  EXPECT_NEAR(fit.s0 * fit.basis.weight('B', 5), 2e3, 20);
  EXPECT_NEAR(fit.s0, 3.2e4, 320);
  EXPECT_EQ(fit.warning(), "");
}

TEST(Fit, SaysWhenItCannotFollow) {
  EXPECT_NE(fit_material(test_of(1, 1.05, [](double s) { return min(2e11 * (s - 1), 3e8); }))
                .warning()
                .find("yields"),
            std::string::npos);
  EXPECT_TRUE(refuses([] { fit_material(test_of(1, 2, [](double s) { return 1e5 * (1 - s); })); },
                      {"does not rise"}));
}

TEST(Fit, MakesABarStretchAsOgdensRubberDoes) {
  const auto rubber = [](double s) {
    double stress = 0;
    for (const auto& [mu, alpha] : {std::pair(6.3e5, 1.3), {1.2e3, 5}, {-1e4, -2}})
      stress += mu * (std::pow(s, alpha - 1) - std::pow(s, -alpha / 2 - 1));
    return stress;
  };
  const MaterialFit fit = fit_material(test_of(1, 6, rubber));
  for (const double stretch : {1.5, 3.0, 5.0}) {
    Trial trial(R"({"gravity": [0, 0, 0], "fps": 10, "solver": {"integrator": "static"},
        "bodies": [{"shape": {"box": [0.3, 0.03, 0.03]}, "spacing": 0.01, "pins": [{"max": [-0.13, 1, 1]}], "forces": [{"min": [0.14, -1, -1]}]}]})",
                {"bodies.0.material=" + fit.json(),
                 fmt::format(R"(bodies.0.forces.0.keys=[{{"time": 1, "force": [{}, 0, 0]}}])",
                             rubber(stretch) * square(0.03))});
    trial.run(11);
    const auto mean_x = [&](double rest) {
      return trial
          .mean(
              0, [&](int i) { return trial.now.bodies[0].positions[i]; },
              [&](const Vec3d& at) { return abs(at.x - rest) < 0.01; })
          .x;
    };
    EXPECT_NEAR((mean_x(0.05) - mean_x(-0.05)) / 0.1, stretch, 0.03 * stretch);
  }
}

}  // namespace
}  // namespace sinew
