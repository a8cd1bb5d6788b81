(ns sop.suite.driver.zookeeper-test
  (:require [clojure.test :refer [deftest is testing]]
            [sop.suite.driver :as d]
            [sop.suite.driver.guard :refer [guarded]]
            [sop.suite.driver.zookeeper :as zookeeper]
            [sop.suite.live :as live :refer [cell eventually?]]))

(defn exercise
  "Tests any driver over ZooKeeper."
  [connect]
  (let [client        (fn [timeout-ms host] (guarded timeout-ms #(connect host timeout-ms)))
        clients       (mapv (partial client live/patience-ms) (live/hosts))
        [alone other] (map (partial client 2000) (live/hosts))]
    (live/behaves-as-a-register (first clients) (last clients) "k")
    (live/has-an-atomic-cas clients "counter")
    (run! d/close! clients)
    (testing "a value outlives the session that made it"
      (is (eventually? #(= (cell 4) (d/fetch alone "k")))))
    (testing "a partition cuts and heals"
      (live/isolate! (first (live/hosts)))
      (is (not= :ok (live/write-outcome alone "elsewhere" 5)))
      (is (eventually? #(= :ok (live/write-outcome other "k" 6))))
      (live/heal!)
      (is (eventually? #(= (cell 6) (d/fetch alone "k")))))
    (run! d/close! [alone other])))

(deftest ^:cluster znodes
  (live/with-server :zookeeper
    (fn []
      (exercise zookeeper/connect)
      (let [clients (mapv #(guarded live/patience-ms (partial zookeeper/connect % live/patience-ms)) (live/hosts))]
        (live/behaves-as-a-set (first clients) (last clients) "set")
        (live/loses-no-increment clients "sum")
        (live/behaves-as-a-lock (first clients) (last clients) "lock")
        (run! d/close! clients)))))
