// What the operations share: formats, regions and rendering. They differ in where their pairs come
// from, which each one's subclass of Warper decides.
#pragma once

#include <gegl-plugin.h>

#include "job.h"

namespace rubbersheet {

/// The state behind one node. Its functions may throw.
class Warper {
 public:
  Warper(GeglOperation* operation, Options options)
      : operation_(operation), cache_(std::move(options)) {}
  virtual ~Warper() = default;
  Warper(const Warper&) = delete;
  Warper& operator=(const Warper&) = delete;

  GeglOperation* operation() const { return operation_; }
  JobCache& cache() { return cache_; }
  /// The rectangle of the picture at an input pad. Empty if there is none.
  Rect rect_at(const char* pad) const;
  /// The rectangle of the picture that is warped.
  virtual Rect input() { return rect_at("input"); }

  /// The job for the present options and inputs.
  virtual std::shared_ptr<const Job> job() { return cache_.job_for(input()); }
  /// The output's rectangle, given an input that is not empty.
  virtual Rect output() = 0;
  /// Notes that `changed` has changed at `pad`, and returns the part of the output that depends on
  /// it.
  virtual Rect invalidated_by(const char* pad, const Rect& changed) = 0;

  /// These handle the properties that are options. A subclass adds its own.
  virtual void set_property(guint id, const GValue* value);
  virtual void get_property(guint id, GValue* value);

 private:
  GeglOperation* operation_;
  JobCache cache_;
};

/// An instance of either operation. GEGL's filters and composers add no field to GeglOperation.
struct Operation {
  GeglOperation parent;
  /// Made by the type's instance_init, and deleted with the instance.
  Warper* warper;
};
static_assert(sizeof(GeglOperationFilter) == sizeof(GeglOperation) &&
              sizeof(GeglOperationComposer) == sizeof(GeglOperation));

/// Fills in the functions of an operation's class. Its properties and keys are left to the caller.
void init_operation_class(gpointer klass);

/// Every release has registered this type.
inline constexpr const char* kWarpTypeName = "RubbersheetWarp";

void register_warp_operation(GTypeModule* module);
void register_align_operation(GTypeModule* module);

}  // namespace rubbersheet
