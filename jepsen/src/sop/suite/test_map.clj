(ns sop.suite.test-map
  "Puts a system, a workload, the nemesis and the checkers together as a Jepsen test."
  (:require [jepsen.generator :as gen]
            [jepsen.tests :as tests]
            [sop.suite.analysis :as analysis]
            [sop.suite.client :as client]
            [sop.suite.db :as db]
            [sop.suite.nemesis :as nemesis]
            [sop.suite.systems :refer [systems]]
            [sop.suite.workload :as workload]))

(defn- generator [system {:keys [time-limit final-reads final-wait] :as options}]
  (gen/phases
   (gen/nemesis (nemesis/schedule options)
                (gen/time-limit time-limit (workload/operations system options)))
   (when final-reads
     (gen/phases (gen/log (str "Waiting " final-wait " s for the store to settle"))
                 (gen/sleep final-wait)
                 (gen/clients (workload/final-reads options))))))

(defn test-map [{:keys [workload] :as options}]
  (let [system (systems (:system options))
        db     (db/db (:server system))]
    (merge tests/noop-test
           options
           {:name      (cond-> (:system options) (not= :register workload) (str "-" (name workload)))
            :os        db/os
            :db        db
            :client    (client/client system workload (:op-timeout options))
            :nemesis   (nemesis/nemesis db)
            :generator (generator system options)
            :checker   (analysis/checker options)
            ;; Each lost connection would log a stack trace; the history has the errors.
            :logging   {:overrides {"org.apache.zookeeper" :off, "com.rabbitmq" :off}}})))
