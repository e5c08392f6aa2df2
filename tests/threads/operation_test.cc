// The operations on four of GEGL's threads.
#include <gegl-plugin.h>
#include <gtest/gtest.h>

#include <array>
#include <atomic>
#include <random>
#include <thread>
#include <valarray>
#include <vector>

namespace {

class Operation : public testing::Test {
 protected:
  static void SetUpTestSuite() {
    gegl_init(nullptr, nullptr);
    g_object_set(gegl_config(), "threads", 4, nullptr);
  }
};

// The options change between renders, and another thread sets and reads one during each.
TEST_F(Operation, WarpsWhileItsOptionsChange) {
  const GeglRectangle rect{0, 0, 600, 200};
  GeglNode* graph = gegl_node_new();
  std::vector<guint32> pixels(std::size_t{600} * 200);
  for (guint32& pixel : pixels) pixel = g_random_int();
  GeglBuffer* noise = gegl_buffer_new(&rect, babl_format("R'G'B'A u8"));
  gegl_buffer_set(noise, &rect, 0, nullptr, pixels.data(), GEGL_AUTO_ROWSTRIDE);
  GeglNode* source =
      gegl_node_new_child(graph, "operation", "gegl:buffer-source", "buffer", noise, nullptr);
  GeglNode* warp = gegl_node_new_child(graph, "operation", "rubbersheet:warp", nullptr);
  gegl_node_link(source, warp);
  GeglOperation* operation = gegl_node_get_gegl_operation(warp);

  constexpr std::array kPoints{"100,100 130,110 400,50 380,60 300,150 300,140", "0,0 3,4", "1 2 3"};
  std::vector<guint32> before;
  int changes = 0;
  for (int round = 0; round < 12; ++round) {
    gegl_node_set(warp, "points", kPoints[round % 3], "kernel", round % 2 * 12, "direction",
                  round / 2 % 2, "pin", 1, "sampler", round % 4, "amount", 1 - round / 20.0,
                  nullptr);
    std::atomic<bool> done = false;
    // Straight to the operation: GEGL's graph itself is not made for two threads.
    std::thread meddler([&] {
      GParamSpec* amount = g_object_class_find_property(G_OBJECT_GET_CLASS(operation), "amount");
      GValue value = G_VALUE_INIT;
      g_value_init(&value, G_TYPE_DOUBLE);
      while (!done) {
        G_OBJECT_GET_CLASS(operation)->get_property(G_OBJECT(operation), amount->param_id, &value,
                                                    amount);
        g_value_set_double(&value, g_value_get_double(&value) + 1e-9);
        G_OBJECT_GET_CLASS(operation)->set_property(G_OBJECT(operation), amount->param_id, &value,
                                                    amount);
        g_usleep(5000);
      }
    });
    gegl_node_blit(warp, 1, &rect, babl_format("R'G'B'A u8"), pixels.data(), GEGL_AUTO_ROWSTRIDE,
                   GEGL_BLIT_DEFAULT);
    done = true;
    meddler.join();
    changes += pixels != before ? 1 : 0;
    before = pixels;
  }
  g_object_unref(graph);
  g_object_unref(noise);
  EXPECT_EQ(changes, 12);
}

// A part of one sky of square stars. There are enough for every search to be shared out.
GeglNode* sky_from(GeglNode* graph, int left) {
  constexpr int kSide = 500;
  const GeglRectangle rect{0, 0, kSide - 40, kSide};
  std::mt19937 random(1);
  std::vector<float> light(std::size_t{kSide} * kSide);
  for (int star = 0; star < 500; ++star) {
    const std::size_t corner = random() % (light.size() - 3 * kSide);
    const auto height = static_cast<float>(100 + random() % 900);
    for (int k = 0; k < 9; ++k) light[corner + k / 3 * kSide + k % 3] += height;
  }
  for (float& value : light) value += static_cast<float>(random() % 10);
  GeglBuffer* buffer = gegl_buffer_new(&rect, babl_format("Y float"));
  gegl_buffer_set(buffer, &rect, 0, nullptr, &light[left], kSide * sizeof(float));
  GeglNode* node =
      gegl_node_new_child(graph, "operation", "gegl:buffer-source", "buffer", buffer, nullptr);
  g_object_unref(buffer);
  return node;
}

TEST_F(Operation, AlignsTwoSkies) {
  GeglNode* graph = gegl_node_new();
  GeglNode* reference = sky_from(graph, 0);
  GeglNode* align = gegl_node_new_child(graph, "operation", "rubbersheet:align", nullptr);
  gegl_node_link(sky_from(graph, 30), align);
  gegl_node_connect_to(reference, "output", align, "aux");
  const auto middle_of = [](GeglNode* node) {
    const GeglRectangle rect{100, 100, 300, 300};
    std::valarray<float> pixels(std::size_t{300} * 300);
    gegl_node_blit(node, 1, &rect, babl_format("Y float"), &pixels[0], GEGL_AUTO_ROWSTRIDE,
                   GEGL_BLIT_DEFAULT);
    return pixels;
  };
  const float worst = std::abs(middle_of(align) - middle_of(reference)).max();
  g_object_unref(graph);
  EXPECT_LT(worst, 50);
}

}  // namespace
