(ns sop.suite.driver.etcd-test
  (:require [clojure.test :refer [deftest is testing]]
            [sop.suite.driver :as d]
            [sop.suite.driver.etcd :as etcd]
            [sop.suite.driver.guard :refer [guarded]]
            [sop.suite.live :as live :refer [cell eventually?]]
            [sop.suite.operations :as operations]))

(defn- client [timeout-ms mode host]
  (guarded timeout-ms #(etcd/connect host mode)))

(defn- a-partition-cuts-and-heals []
  (let [[alone other] (live/hosts)
        majority      (client 2000 {} other)
        quorum        (client 2000 {} alone)
        local         (client live/patience-ms {:local-reads? true, :local-cas? true} alone)]
    (d/store! local "cut" (cell 1))
    (live/isolate! alone)
    (testing "the majority moves on"
      (is (eventually? #(= :ok (live/write-outcome majority "cut" 2)))))
    (testing "the node that is cut off can only answer from its old copy"
      (is (= :fail (:type (operations/perform! :register quorum {:f :read, :value ["cut" nil]}))))
      (is (= :info (live/write-outcome quorum "elsewhere" 3)))
      (is (= (cell 1) (d/fetch local "cut")))
      (is (= {:swapped? false, :found (cell 1)} (d/cas! local "cut" 2 (cell 3)))))
    (live/heal!)
    (testing "and then catches up"
      (is (eventually? #(= (cell 2) (d/fetch quorum "cut")))))))

(defn- a-server-outlives-a-pause-and-a-kill []
  (let [host  (last (live/hosts))
        local (client 1000 {:local-reads? true} host)]
    (doseq [[fault outcome remedy] [["pause" :info "resume"] ["kill" :fail "restart"]]]
      (testing fault
        (live/server! host fault)
        (is (eventually? #(= outcome (live/write-outcome local "elsewhere" 4))))
        (live/server! host remedy)
        (is (eventually? #(= (cell 2) (d/fetch local "cut"))))))))

(deftest ^:cluster etcd
  (live/with-server :etcd
    (fn []
      ;; Key 1 is a prefix of the others, whose cells must not leak into it.
      (doseq [[k mode] [[10 {}] [11 {:local-reads? true}] [1 {:local-cas? true}]]
              :let [clients (map (partial client live/patience-ms mode) (live/hosts))]]
        (testing (pr-str mode)
          (live/behaves-as-a-register (first clients) (last clients) k)
          (live/has-an-atomic-cas clients (str "counter-" k))
          (live/behaves-as-a-set (first clients) (last clients) (str "set-" k))
          (live/loses-no-increment clients (str "sum-" k))))
      (let [[holder other] (map (partial client live/patience-ms {}) (live/hosts))]
        (live/behaves-as-a-lock holder other "lock"))
      (a-partition-cuts-and-heals)
      (a-server-outlives-a-pause-and-a-kill))))
