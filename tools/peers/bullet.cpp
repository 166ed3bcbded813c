// The beam and the drape in Bullet, behind C functions for with_bullet.py.
#include <BulletSoftBody/btDeformableBodySolver.h>
#include <BulletSoftBody/btDeformableMultiBodyConstraintSolver.h>
#include <BulletSoftBody/btDeformableMultiBodyDynamicsWorld.h>
#include <BulletSoftBody/btSoftBodyHelpers.h>
#include <BulletSoftBody/btSoftBodyInternals.h>
#include <BulletSoftBody/btSoftBodyRigidBodyCollisionConfiguration.h>
#include <BulletSoftBody/btSoftRigidDynamicsWorld.h>
#include <btBulletDynamicsCommon.h>

#include <array>
#include <span>
#include <vector>

namespace {

struct Mesh {
  int point_count, cell_count;
  const std::array<double, 3>* points;
  const double* masses;
  const int* cells;
};

btSoftBody make_body(btSoftBodyWorldInfo& info, const Mesh& mesh) {
  std::vector<btVector3> points;
  for (const auto& [x, y, z] : std::span(mesh.points, mesh.point_count)) points.emplace_back(x, y, z);
  const std::vector<btScalar> masses(mesh.masses, mesh.masses + mesh.point_count);
  return {&info, mesh.point_count, points.data(), masses.data()};
}

struct Scene {
  btSoftBodyRigidBodyCollisionConfiguration configuration;
  btCollisionDispatcher dispatcher{&configuration};
  btDbvtBroadphase broad_phase;

  virtual ~Scene() = default;
  virtual const btSoftBody& step(btScalar dt) = 0;
};

// Corotated linear tetrahedra with no damping, under the deformable solver's backward Euler.
struct Beam : Scene {
  btDeformableBodySolver body_solver;
  btDeformableMultiBodyConstraintSolver solver;
  btDeformableMultiBodyDynamicsWorld world{&dispatcher, &broad_phase, &solver, &configuration, &body_solver};
  btSoftBody body;
  btDeformableGravityForce weight;
  btDeformableLinearElasticityForce elasticity;

  Beam(const Mesh& mesh, btScalar gravity, btScalar mu, btScalar lambda)
      : body(make_body(world.getWorldInfo(), mesh)), weight({0, -gravity, 0}), elasticity(mu, lambda, 0, 0) {
    for (int k = 0; k < mesh.cell_count; ++k) {
      const int* c = mesh.cells + 4 * k;
      body.appendTetra(c[0], c[1], c[2], c[3]);
    }
    body.initializeDmInverse();
    body.m_tetraScratches.resize(mesh.cell_count);
    body.m_tetraScratchesTn.resize(mesh.cell_count);
    body.m_cfg.collisions = 0;
    body.setActivationState(DISABLE_DEACTIVATION);

    solver.setDeformableSolver(&body_solver);
    world.setImplicit(true);
    world.setLineSearch(false);
    world.setUseProjection(true);  // Without it, a body with held nodes does not move.
    world.addSoftBody(&body);
    world.addForce(&body, &weight);
    world.addForce(&body, &elasticity);
  }

  const btSoftBody& step(btScalar dt) override {
    world.stepSimulation(dt, 0);
    return body;
  }
};

// A rigid link on each edge, in the position solver. Self-contact is between clusters of nodes.
struct Drape : Scene {
  btSequentialImpulseConstraintSolver solver;
  btSoftRigidDynamicsWorld world{&dispatcher, &broad_phase, &solver, &configuration};
  btSphereShape sphere;
  btRigidBody ball{0, nullptr, &sphere};
  btSoftBody body;

  Drape(const Mesh& mesh, btScalar gravity, btScalar radius, btScalar clearance, btScalar friction,
        int iterations, int clusters)
      : sphere(radius), body(make_body(world.getWorldInfo(), mesh)) {
    for (int k = 0; k < mesh.cell_count; ++k) {
      const int* c = mesh.cells + 3 * k;
      body.appendFace(c[0], c[1], c[2]);
      for (int i = 0; i < 3; ++i) body.appendLink(c[i], c[(i + 1) % 3], nullptr, true);
    }
    btSoftBodyHelpers::ReoptimizeLinkOrder(&body);
    body.getCollisionShape()->setMargin(clearance);
    body.m_cfg.piterations = iterations;
    body.m_cfg.kDF = friction / iterations;  // Each iteration takes this share off a sliding motion.
    if (clusters > 0) body.generateClusters(clusters);

    ball.setFriction(1);  // Bullet multiplies the two coefficients.
    world.getWorldInfo().m_gravity = {0, -gravity, 0};
    // The ball is met through a sampled distance field, whose default cell is as large as its radius.
    world.getWorldInfo().m_sparsesdf.setDefaultVoxelsz(0.02);
    world.getWorldInfo().m_sparsesdf.Reset();
    world.addRigidBody(&ball);
    world.addSoftBody(&body);
  }

  const btSoftBody& step(btScalar dt) override {
    world.stepSimulation(dt, 0);
    // The flag CL_SELF should do this, but in Bullet 3.24 it lies within SVSmask and so selects no handler.
    if (body.clusterCount() > 0) btSoftColliders::CollideCL_SS().ProcessSoftSoft(&body, &body);
    return body;
  }
};

}  // namespace

// A scene lasts as long as its process.
extern "C" {

int version() { return btGetVersion(); }

Scene* beam(const Mesh* mesh, double gravity, double mu, double lambda) {
  return new Beam(*mesh, gravity, mu, lambda);
}

Scene* drape(const Mesh* mesh, double gravity, double radius, double clearance, double friction,
             int iterations, int clusters) {
  return new Drape(*mesh, gravity, radius, clearance, friction, iterations, clusters);
}

void advance(Scene* scene, double dt, int steps, std::array<double, 3>* points) {
  for (int k = 1; k < steps; ++k) scene->step(dt);
  const auto& nodes = scene->step(dt).m_nodes;
  for (int k = 0; k < nodes.size(); ++k) points[k] = {nodes[k].m_x.x(), nodes[k].m_x.y(), nodes[k].m_x.z()};
}
}
